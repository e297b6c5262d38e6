package synthetic

import (
	"iter"

	"github.com/tempohash/tempohash/formats/scratch"
)

// none stands for no stub.
const none = -1

// queues are lists in which stubs wait for a partner, each in time order.
type queues struct {
	stubs []stub
	// next has the stub that follows each in its queue, and after those the first of each queue.
	next []int32
}

func newQueues(stubs []stub, count int, queueOf func(*stub) int) queues {
	next := scratch.Large[int32](len(stubs) + count)
	heads := next[len(stubs):]
	for queue := range heads {
		heads[queue] = none
	}
	for i := len(stubs) - 1; i >= 0; i-- {
		head := &heads[queueOf(&stubs[i])]
		next[i], *head = *head, int32(i)
	}
	return queues{stubs, next}
}

// waiting yields the first stubs of a queue that are not taken, up to so many. It drops the taken ones that it passes.
func (q *queues) waiting(queue, most int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for before := len(q.stubs) + queue; most > 0 && q.next[before] != none; {
			j := int(q.next[before])
			if q.stubs[j].taken() {
				q.next[before] = q.next[j]
				continue
			}
			if !yield(j) {
				return
			}
			most, before = most-1, j
		}
	}
}
