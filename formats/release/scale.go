package release

import (
	"slices"

	"github.com/tempohash/tempohash/formats"
)

// A scale numbers some times: by rank, or by tick from that of the first.
type scale struct {
	times  []formats.Time // ascending and distinct
	tick   *formats.Time
	origin int64
	// rounded says that a time was not on a tick, and overflow that one was too far off.
	rounded, overflow bool
}

// newScale takes over times.
func newScale(times []formats.Time, tick *formats.Time) *scale {
	slices.SortFunc(times, formats.Time.Compare)
	s := &scale{times: slices.Compact(times), tick: tick}
	if tick != nil && len(times) > 0 {
		s.origin, _ = s.ticks(times[0])
	}
	return s
}

func (s *scale) ticks(t formats.Time) (count int64, exact bool) {
	count, exact, ok := t.Div(*s.tick)
	s.overflow = s.overflow || !ok
	return count, exact
}

// at returns the number of one of the scale's times.
func (s *scale) at(t formats.Time) int64 {
	if s.tick == nil {
		rank, _ := slices.BinarySearchFunc(s.times, t, formats.Time.Compare)
		return int64(rank)
	}
	count, exact := s.ticks(t)
	s.rounded, s.overflow = s.rounded || !exact, s.overflow || uint64(count-s.origin) >= maxTime
	return count - s.origin
}

// before returns the last rank or tick that begins before end. It stops at the
// scale's last time, after which nothing begins and so no component grows.
func (s *scale) before(end formats.Time) int64 {
	if last := s.times[len(s.times)-1]; last.Before(end) {
		return s.at(last)
	}
	if s.tick == nil {
		return s.at(end) - 1
	}
	count, exact := s.ticks(end)
	if exact {
		count--
	}
	return count - s.origin
}
