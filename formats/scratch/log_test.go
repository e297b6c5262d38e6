package scratch

import (
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
)

func TestLogReadsBackFromMemoryAndFromANamelessFile(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	log := NewLog[int64](2 * 3 * 8)
	defer log.Close()
	block := make([]int64, 0, 3)
	for i := range int64(5) {
		var err error
		if block, err = log.Cycle(append(block, i, 10+i, 20+i)); err != nil {
			t.Fatal(err)
		}
	}
	if log.file == nil || log.fileSize != 3*3*8 {
		t.Fatalf("%d bytes are on disk, want three blocks", log.fileSize)
	}
	if runtime.GOOS != "windows" {
		entries, _ := os.ReadDir(dir)
		if info, err := log.file.Stat(); err != nil || info.Mode().Perm() != 0o600 || len(entries) != 0 {
			t.Errorf("the file is not private and nameless: %v, %v, %v", info.Mode(), entries, err)
		}
	}
	var got, buffer []int64
	err := log.Each(t.Context(), true, func(_ int, block []int64) error {
		got = append(got, block[0])
		return nil
	})
	if err != nil || !slices.Equal(got, []int64{4, 3, 2, 1, 0}) {
		t.Errorf("backward, the blocks begin with %v (%v)", got, err)
	}
	for i := range 5 {
		if part, err := log.Slice(i, 1, 3, &buffer); err != nil || !slices.Equal(part, []int64{10 + int64(i), 20 + int64(i)}) {
			t.Errorf("block %d ends with %v (%v)", i, part, err)
		}
	}
}

func TestUnusableFolderNamesTheRemedy(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows does not read TMPDIR")
	}
	t.Setenv("TMPDIR", filepath.Join(t.TempDir(), "absent"))
	if err := NewLog[byte](0).Append([]byte{1}); err == nil || !strings.Contains(err.Error(), "TMPDIR") {
		t.Errorf("error = %v", err)
	}
}

func TestBlocksFromSlabsDoNotOverlap(t *testing.T) {
	const length, blocks = 1000, 3 * slabBytes / 8 / 1000
	log, block := NewLog[int64](Unlimited), make([]int64, 0, length)
	for i := range int64(blocks) {
		for range length {
			block = append(block, i)
		}
		block, _ = log.Cycle(block)
	}
	if log.slab == nil || cap(block) != length {
		t.Fatalf("no slab was cut, or a block has room for %d items", cap(block))
	}
	for i := range blocks {
		if block, _ = log.Block(i, nil); slices.Min(block) != int64(i) || slices.Max(block) != int64(i) {
			t.Fatalf("block %d was overwritten", i)
		}
	}
}
