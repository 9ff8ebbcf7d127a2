package stream

import (
	"cmp"
	"slices"

	"github.com/twmb/franz-go/pkg/kmsg"
)

// abortedTransactions tells which record batches of one fetch were aborted. The broker
// sends those like any others, with a list of the aborted transactions that overlap the
// fetch. The list includes those that began earlier, so nothing is kept between fetches.
type abortedTransactions struct {
	ahead  []kmsg.FetchResponseTopicPartitionAbortedTransaction // not yet reached, in order of offset
	within map[int64]bool                                       // the producers that are in one
}

func newAbortedTransactions(list []kmsg.FetchResponseTopicPartitionAbortedTransaction) *abortedTransactions {
	slices.SortFunc(list, func(a, b kmsg.FetchResponseTopicPartitionAbortedTransaction) int {
		return cmp.Compare(a.FirstOffset, b.FirstOffset)
	})
	return &abortedTransactions{list, map[int64]bool{}}
}

// next takes each batch of the fetch in turn, and reports whether its records were aborted.
func (a *abortedTransactions) next(batch *kmsg.RecordBatch) bool {
	for len(a.ahead) > 0 && a.ahead[0].FirstOffset <= batch.FirstOffset+int64(batch.LastOffsetDelta) {
		a.within[a.ahead[0].ProducerID], a.ahead = true, a.ahead[1:]
	}
	if batch.Attributes&controlBit != 0 { // the marker that ends its producer's transaction
		delete(a.within, batch.ProducerID)
	}
	return batch.Attributes&transactionBit != 0 && a.within[batch.ProducerID]
}
