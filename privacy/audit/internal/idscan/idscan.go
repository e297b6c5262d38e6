// Package idscan looks for real IDs in the bytes of a release.
//
// The hard part is to leave out chance. Hashed values, counts and hex digits hold
// every short number somewhere, so only a long ID counts wherever it stands. A
// short one counts only in content that the format does not provide for.
package idscan

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strconv"
	"strings"
)

const (
	// long is the length from which random bytes do not spell an ID.
	long = 8
	// Overlap is how far successive blocks of a file must overlap. A longer ID is
	// found by its beginning.
	Overlap = 256

	// filterBits makes a filter of 512 KiB, which stays in the cache.
	filterBits = 22

	// An ID of sureLength bytes is not in foreign text by chance, nor one of sureWordLength
	// that is not a number.
	sureLength, sureWordLength = 6, 4
	// Shorter ones count if one word in commonWords is an ID, as in a table of events.
	commonWords = 3
	// sureHexLength is that of a pseudonym's digits. So many are no chance stretch of a hash.
	sureHexLength = 16
	// leastWord is where 32-bit IDs stop looking like the lengths and counts in any binary file.
	leastWord = 1e6
	// A 64-bit ID with more than mostBlankBytes of 0x00 or 0xff looks like any length or offset.
	mostBlankBytes = 4
	// aboveChance is how many times as many 32-bit IDs as in random bytes must be found.
	aboveChance = 100
)

// A Scanner collects the IDs that it is shown. A nil Scanner ignores everything.
type Scanner struct {
	ids   []string
	found []bool

	index   map[string]int32 // the text and the 64-bit forms of each ID
	lengths map[uint64][]int // of the long forms that begin with these 8 bytes
	filter  []uint64         // a bit for each key of lengths
	words   map[uint32]int32 // the IDs that fill most of 32 bits
	numbers map[uint64]int32
}

// New returns a Scanner for these IDs.
func New(ids []string) *Scanner {
	s := &Scanner{
		ids: ids, found: make([]bool, len(ids)), index: make(map[string]int32, len(ids)), lengths: map[uint64][]int{},
		filter: make([]uint64, 1<<filterBits/64), words: map[uint32]int32{}, numbers: map[uint64]int32{},
	}
	for i, id := range ids {
		s.add(id[:min(len(id), Overlap-1)], i)
		number, ok := parseNumber(id)
		if !ok {
			continue
		}
		s.numbers[number] = int32(i)
		if number >= leastWord && number < 1<<32 {
			s.words[uint32(number)] = int32(i)
		}
		if form := binary.LittleEndian.AppendUint64(nil, number); number >= 1<<32 && bytes.Count(form, []byte{0})+bytes.Count(form, []byte{0xff}) <= mostBlankBytes {
			s.add(string(form), i)
			s.add(string(binary.BigEndian.AppendUint64(nil, number)), i)
		}
	}
	return s
}

func parseNumber(id string) (uint64, bool) {
	if id == "" || !digits(id[1:]) {
		return 0, false
	}
	if signed, err := strconv.ParseInt(id, 10, 64); err == nil {
		return uint64(signed), true
	}
	number, err := strconv.ParseUint(id, 10, 64)
	return number, err == nil
}

func digits(text string) bool { return strings.Trim(text, "0123456789") == "" }

func slot(head uint64) uint64 { return head * 0x9e3779b97f4a7c15 >> (64 - filterBits) }

func (s *Scanner) add(form string, id int) {
	if s.index[form] = int32(id); len(form) < long {
		return
	}
	head := binary.LittleEndian.Uint64([]byte(form[:long]))
	if !slices.Contains(s.lengths[head], len(form)) {
		s.lengths[head] = append(s.lengths[head], len(form))
	}
	s.filter[slot(head)/64] |= 1 << (slot(head) % 64)
}

func inWord(b byte) bool { return b-'0' < 10 || b|0x20-'a' < 26 }

func isHex(b byte) bool { return b-'0' < 10 || b-'a' < 6 }

// Any scans any bytes for long IDs, as text and as 64-bit integers.
func (s *Scanner) Any(data []byte) {
	if s == nil || len(s.lengths) == 0 {
		return
	}
	for at := 0; at+long <= len(data); at++ {
		head := binary.LittleEndian.Uint64(data[at:])
		if s.filter[slot(head)/64]>>(slot(head)%64)&1 == 0 {
			continue
		}
		for _, length := range s.lengths[head] {
			if end := at + length; end <= len(data) {
				if id, ok := s.index[string(data[at:end])]; ok && !withinHex(data, at, end) {
					s.found[id] = true
				}
			}
		}
	}
}

// withinHex reports whether a hit is short enough to be a chance stretch of a
// pseudonym or a hash, and stands in a longer run of hex digits.
func withinHex(data []byte, from, to int) bool {
	return to-from < sureHexLength && !slices.ContainsFunc(data[from+1:to], func(b byte) bool { return !isHex(b) }) &&
		(from > 0 && isHex(data[from-1]) && isHex(data[from]) || to < len(data) && isHex(data[to]))
}

// Pseudonym checks that a pseudonym is not simply a numeric ID in hex.
func (s *Scanner) Pseudonym(value uint64) {
	if s == nil {
		return
	}
	if id, ok := s.numbers[value]; ok {
		s.found[id] = true
	}
}

// Foreign scans one piece of content that the format does not provide for.
func (s *Scanner) Foreign(data []byte) {
	if s == nil {
		return
	}
	s.Any(data)
	s.shortText(data)
	s.shortBinary(data)
}

// shortText counts a short ID that stands as a word of its own. One that any text
// might hold, such as 42, counts only if such IDs make up a third of the words.
func (s *Scanner) shortText(data []byte) {
	words, hits, common := 0, 0, map[int32]bool{}
	for from := range data {
		if from > 0 && inWord(data[from-1]) {
			continue
		}
		if inWord(data[from]) || data[from] < '\t' || data[from] > '~' {
			words++ // binary junk dilutes the hits
		}
		for to := from + 1; to <= min(len(data), from+long-1); to++ {
			if to < len(data) && inWord(data[to]) {
				continue
			}
			switch id, ok := s.index[string(data[from:to])]; {
			case !ok:
			case to-from >= sureLength || to-from >= sureWordLength && !digits(s.ids[id]):
				s.found[id] = true
			default:
				common[id], hits = true, hits+1
			}
		}
	}
	if commonWords*hits >= words {
		for id := range common {
			s.found[id] = true
		}
	}
}

// shortBinary counts 32-bit forms if there are far more than random bytes would hold.
func (s *Scanner) shortBinary(data []byte) {
	if len(s.words) == 0 {
		return
	}
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		hits := map[int32]bool{}
		for at := 0; at+4 <= len(data); at++ {
			// Text is far from random, and is not read as numbers.
			if word := data[at : at+4]; slices.ContainsFunc(word, func(b byte) bool { return b < '\t' || b > '~' }) {
				if id, ok := s.words[order.Uint32(word)]; ok {
					hits[id] = true
				}
			}
		}
		if float64(len(hits)) > aboveChance*float64(len(data))*float64(len(s.words))/(1<<32) {
			for id := range hits {
				s.found[id] = true
			}
		}
	}
}

// Found counts the IDs that were seen. It leaves out those that are words, or long
// parts, of boilerplate: the text that the release would hold whatever its IDs.
func (s *Scanner) Found(boilerplate string) (count int64) {
	if s == nil {
		return 0
	}
	words := map[string]bool{}
	for word := range strings.FieldsFuncSeq(boilerplate, func(r rune) bool { return r > '~' || !inWord(byte(r)) }) {
		words[word] = !digits(word)
	}
	for i, id := range s.ids {
		if s.found[i] && !words[id] && (len(id) < long || !strings.Contains(boilerplate, id)) {
			count++
		}
	}
	return count
}
