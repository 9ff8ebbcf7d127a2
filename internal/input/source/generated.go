package source

import "io"

// Generated returns a file whose bytes write makes anew each time that it is read. write
// must return once its writer fails.
func Generated(name string, write func(io.Writer) error) File {
	return File{Name: name, open: func() (io.ReadCloser, error) {
		r, w := io.Pipe()
		done := make(chan struct{})
		go func() {
			defer close(done)
			w.CloseWithError(write(w))
		}()
		return readCloser{r, closerFunc(func() {
			_ = r.Close()
			<-done
		})}, nil
	}}
}

type closerFunc func()

func (f closerFunc) Close() error {
	f()
	return nil
}

// RandomAccess returns the file's unpacked bytes for reading at any offset, from a temporary
// copy that lasts until it is closed if the file is packed.
func (f File) RandomAccess() (*io.SectionReader, io.Closer, error) {
	if f.stored != nil {
		return io.NewSectionReader(f.stored, 0, f.stored.Size()), closerFunc(func() {}), nil
	}
	r, err := f.Open()
	if err != nil {
		return nil, nil, err
	}
	defer r.Close()
	copies := &Set{}
	stored, err := copies.copyStream(r)
	if err != nil {
		copies.Close()
		return nil, nil, err
	}
	return stored, closerFunc(copies.Close), nil
}
