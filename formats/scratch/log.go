// Package scratch keeps working data that may not fit in memory. The data is as
// sensitive as the events, so its files are private and have no name: nothing
// is left behind, however the process ends.
package scratch

import (
	"context"
	"fmt"
	"math"
	"os"
	"slices"
	"unsafe"
)

// Unlimited is the allowance of a [Log] that never leaves memory.
const Unlimited = math.MaxInt64

// Share returns the allowance that is one part in parts of a memory budget, for
// which zero means no limit.
func Share(budget int64, parts int) int64 {
	if budget <= 0 {
		return Unlimited
	}
	return budget / int64(parts)
}

// A Log is a growing sequence of blocks. It keeps them in memory up to an
// allowance, and the rest in a [File]. T must hold no pointers. Reading is safe
// for concurrent use.
type Log[T any] struct {
	allowance int64
	blocks    []stored[T]
	items     int
	file      *os.File
	fileSize  int64
	slab      []T // see fresh
}

type stored[T any] struct {
	kept   []T // nil if the block is in the file
	offset int64
	length int
}

// NewLog returns an empty Log that keeps up to allowance bytes in memory.
func NewLog[T any](allowance int64) *Log[T] { return &Log[T]{allowance: allowance} }

// Len returns the number of items in all blocks.
func (l *Log[T]) Len() int { return l.items }

// Blocks returns the number of blocks.
func (l *Log[T]) Blocks() int { return len(l.blocks) }

// Append takes over block: the caller must not change it afterwards. An empty
// block is left out.
func (l *Log[T]) Append(block []T) error {
	if len(block) == 0 {
		return nil
	}
	raw := bytesOf(block)
	entry := stored[T]{offset: l.fileSize, length: len(block)}
	if size := int64(len(raw)); size <= l.allowance {
		entry.kept, l.allowance = block, l.allowance-size
	} else if err := l.write(raw); err != nil {
		return err
	}
	l.blocks, l.items = append(l.blocks, entry), l.items+len(block)
	return nil
}

// Cycle appends block and returns an empty one of the same capacity. That is
// block itself if the Log did not keep it in memory.
func (l *Log[T]) Cycle(block []T) ([]T, error) {
	allowance := l.allowance
	if err := l.Append(block); err != nil || l.allowance == allowance {
		return block[:0], err
	}
	return l.fresh(cap(block)), nil
}

// slabBytes is a few huge pages.
const slabBytes = 8 << 20

// fresh returns an empty block. A large Log without a limit cuts it from a slab, since
// faulting small pages in costs as much as filling them.
func (l *Log[T]) fresh(capacity int) []T {
	var item T
	slab := slabBytes / max(1, int(unsafe.Sizeof(item)))
	// A small Log would leave most of a slab unused, and a large block much of its end.
	leastItems, largestBlock := slab/4, slab/16
	if l.allowance < Unlimited/2 || l.items < leastItems || capacity > largestBlock {
		return make([]T, 0, capacity)
	}
	if len(l.slab) < capacity {
		l.slab = Large[T](slab)
	}
	block := l.slab[:0:capacity]
	l.slab = l.slab[capacity:]
	return block
}

func (l *Log[T]) write(raw []byte) (err error) {
	if l.file == nil {
		if l.file, err = File(); err != nil {
			return err
		}
	}
	if _, err := l.file.WriteAt(raw, l.fileSize); err != nil {
		return fmt.Errorf("cannot write a scratch file (free some space, point TMPDIR elsewhere or raise --memory): %w", err)
	}
	l.fileSize += int64(len(raw))
	return nil
}

// Block returns block i, which the caller must not change. A block from the
// file is read into buffer.
func (l *Log[T]) Block(i int, buffer *[]T) ([]T, error) {
	return l.Slice(i, 0, l.blocks[i].length, buffer)
}

// Slice is [Log.Block] for the items from one index up to another.
func (l *Log[T]) Slice(i, from, to int, buffer *[]T) ([]T, error) {
	entry := l.blocks[i]
	if entry.kept != nil {
		return entry.kept[from:to], nil
	}
	var item T
	*buffer = slices.Grow((*buffer)[:0], to-from)[:to-from]
	if _, err := l.file.ReadAt(bytesOf(*buffer), entry.offset+int64(from)*int64(unsafe.Sizeof(item))); err != nil {
		return nil, fmt.Errorf("cannot read a scratch file back: %w", err)
	}
	return *buffer, nil
}

// Each passes every block and its index to visit, from the last if backward.
func (l *Log[T]) Each(ctx context.Context, backward bool, visit func(i int, block []T) error) error {
	var buffer []T
	for i := range l.blocks {
		if backward {
			i = len(l.blocks) - 1 - i
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		block, err := l.Block(i, &buffer)
		if err != nil {
			return err
		}
		if err := visit(i, block); err != nil {
			return err
		}
	}
	return nil
}

// Close empties the Log and frees its file.
func (l *Log[T]) Close() error {
	file := l.file
	if *l = (Log[T]{}); file == nil {
		return nil
	}
	return file.Close()
}

func bytesOf[T any](block []T) []byte {
	var item T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(block))), len(block)*int(unsafe.Sizeof(item)))
}
