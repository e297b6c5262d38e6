package evaluate

import (
	"slices"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/publisher"
)

// score compares a sample with the truth. ids names its nodes, or is nil if they are nobody.
func (q *question) score(s sample, ids []string, tailPercent float64) sample {
	s.Accuracy, s.recall = publisher.Compare(q.truth.Sizes, s.result.Sizes), -1
	if u := s.result.Uncertainty(); u != nil {
		s.MeanInterval = &u.Mean
	}
	if ids != nil {
		s.recall = tailRecall(q.truth, s.result, ids, tailPercent)
	}
	s.result = nil
	return s
}

// tailRecall returns the share of the true tail's places that the estimate's own
// tail fills rightly. A node that ties with the last of the true tail counts as in it.
func tailRecall(truth, estimate *consumer.Result, ids []string, percent float64) float64 {
	tail := truth.Top(max(1, int(percent/100*float64(len(truth.Sizes)))))
	inTail, hits := map[string]bool{}, 0
	for u, size := range truth.Sizes {
		if size >= truth.Sizes[tail[len(tail)-1]] {
			inTail[truth.Nodes[u]] = true
		}
	}
	for _, u := range estimate.Top(len(tail)) {
		if inTail[ids[u]] {
			hits++
		}
	}
	return float64(hits) / float64(len(tail))
}

// row takes the medians. The first row of a question becomes the yardstick of the others.
func (q *question) row(samples []sample) Row {
	median := func(of func(sample) float64) float64 {
		var values []float64
		for _, s := range samples {
			values = append(values, of(s))
		}
		slices.Sort(values)
		return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
	}
	row := q.exact
	row.EMDPercent = median(func(s sample) float64 { return s.EMDPercent })
	row.RelativePercent = median(func(s sample) float64 { return s.RelativePercent })
	row.TrueMean, row.Mean = samples[0].TrueMean, median(func(s sample) float64 { return s.ReleasedMean })
	if samples[0].MeanInterval != nil {
		held := slices.DeleteFunc(slices.Clone(samples), func(s sample) bool { return !s.MeanInterval.Holds(s.TrueMean) })
		row.Covered = new(float64(len(held)) / float64(len(samples)))
		row.IntervalRatio = median(func(s sample) float64 { return s.MeanInterval.High / max(s.MeanInterval.Low, 1) })
	}
	row.Seconds, row.MemoryBytes = median(func(s sample) float64 { return s.seconds }), median(func(s sample) float64 { return s.bytes })
	if q.exact.Seconds == 0 {
		q.exact = row
	}
	row.TimeRatio, row.MemoryRatio = row.Seconds/q.exact.Seconds, row.MemoryBytes/q.exact.MemoryBytes
	if recall := median(func(s sample) float64 { return s.recall }); recall >= 0 {
		row.TailRecall = &recall
	}
	return row
}
