package layout

// Rows go to the sink in batches of about batchCells, so that handing them over costs
// little, and they are still in the processor's cache when they arrive.
const (
	batchCells = 1 << 14
	batchRows  = 256 // at most, so that a small file needs little memory
	batches    = 4
)

// rowSender passes rows to a Sink on another goroutine, so that the next ones are parsed meanwhile.
type rowSender struct {
	detectors []Detector
	filling   []Row
	full      chan []Row
	emptied   chan emptied
}

// emptied is a batch that can be used again, with the sink's first error so far.
type emptied struct {
	rows []Row
	err  error
}

// startRowSender returns a sender of rows that have these detectors. The caller must call finish.
func startRowSender(sink Sink, detectors []Detector) *rowSender {
	s := &rowSender{detectors: detectors, full: make(chan []Row, batches), emptied: make(chan emptied, batches)}
	for range batches - 1 {
		s.emptied <- emptied{}
	}
	go func() {
		defer close(s.emptied)
		var err error
		for rows := range s.full {
			for i := 0; i < len(rows) && err == nil; i++ {
				err = sink.AddRow(&rows[i])
			}
			s.emptied <- emptied{rows[:0], err}
		}
	}()
	return s
}

// next returns a row to fill in and then send.
func (s *rowSender) next() *Row {
	n := len(s.detectors)
	if s.filling == nil {
		s.filling = make([]Row, 0, min(1+batchCells/n, batchRows))
	}
	s.filling = s.filling[:len(s.filling)+1]
	row := &s.filling[len(s.filling)-1]
	if row.Detectors == nil {
		*row = Row{Detectors: s.detectors, Values: make([]float64, n), Texts: make([]string, n)}
	}
	return row
}

// send returns an error if the sink has refused an earlier row.
func (s *rowSender) send() error {
	if len(s.filling) < cap(s.filling) {
		return nil
	}
	s.full <- s.filling
	free := <-s.emptied
	s.filling = free.rows
	return free.err
}

// finish waits until the sink has every row, and returns its first error.
func (s *rowSender) finish() (err error) {
	s.full <- s.filling
	close(s.full)
	for free := range s.emptied {
		err = free.err
	}
	return err
}
