package sizes

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/encoding"

	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/internal/input"
	"github.com/tempohash/tempohash/formats/release"
)

// A table comes from someone else and is held in memory, so what it may unpack to is
// bounded. These are far above what a table of results needs.
const (
	spareBytes   = 8 << 20
	maxExpansion = 256
	// Beyond largeTable, a table may expand only as much as plain text can.
	largeTable     = 2 << 30
	plainExpansion = 32
	// What Go takes beside the text.
	cellBytes = 16
	rowBytes  = 24
)

var errExpansion = errors.New("the table expands to far more than its size, which is the limit: if you trust it, save it as plain CSV")

// ReadOptions say how to read a table. The zero value detects everything.
type ReadOptions struct {
	// Sheet is a workbook's sheet, by name or position. The default is the one with pseudonyms.
	Sheet string
	// Encoding names the character set of text, such as "windows-1251".
	Encoding string
	// Stdin is read for the path "-". The default is standard input.
	Stdin io.Reader
	// Warn is given each warning, with its code.
	Warn func(code, text string)
}

// ReadRecords is [Read] for a stream.
func ReadRecords(r io.Reader) ([][]string, error) {
	return Read(context.Background(), "-", ReadOptions{Stdin: r})
}

// Read returns the rows of a table as text, header first. It takes the formats that
// [formats.Read] takes, and joins the files of a folder or an archive. Rows of text may
// differ in length, and empty ones are left out.
func Read(ctx context.Context, path string, options ReadOptions) ([][]string, error) {
	r := &reader{options: options, path: path}
	var err error
	if r.encoding, err = input.Encoding(options.Encoding); err != nil {
		return nil, fmt.Errorf("%w: the table's encoding is not known: %w", formats.ErrOption, err)
	}
	if options.Stdin == nil {
		options.Stdin = os.Stdin
	}
	if options.Warn == nil {
		r.options.Warn = func(_, _ string) {}
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	r.walker = input.Walker{
		Stdin: options.Stdin, Warn: r.options.Warn,
		Skip: func(name string) { r.options.Warn("left-out", "left out "+name+", which is not a data file") },
		Visit: func(f *input.File) error {
			if err := r.add(ctx, f); err != nil {
				return fmt.Errorf("%s: %w", f.Name, err)
			}
			return nil
		},
	}
	if err := r.walker.Walk(ctx, []string{path}); err != nil {
		return nil, err
	}
	return r.records, nil
}

type reader struct {
	options  ReadOptions
	path     string
	encoding encoding.Encoding
	walker   input.Walker
	records  [][]string
	spent    int64
}

// room returns how many more bytes the table may take.
func (r *reader) room() int64 {
	size := max(r.walker.Progress())
	return min(spareBytes+maxExpansion*size, max(largeTable, plainExpansion*size)) - r.spent
}

func (r *reader) spend(bytes int) error {
	if r.spent += int64(bytes); r.room() < 0 {
		return errExpansion
	}
	return nil
}

// keep adds a copy of a row to records.
func keep[T string | []byte](r *reader, records *[][]string, cells []T) error {
	size := rowBytes
	for _, cell := range cells {
		size += cellBytes + len(cell)
	}
	if err := r.spend(size); err != nil {
		return err
	}
	record := make([]string, len(cells))
	for i, cell := range cells {
		record[i] = string(cell)
	}
	*records = append(*records, record)
	return nil
}

// pad gives all rows the width of the widest.
func (r *reader) pad(records [][]string) error {
	width := 0
	for _, record := range records {
		width = max(width, len(record))
	}
	for i, record := range records {
		if err := r.spend(cellBytes * (width - len(record))); err != nil {
			return err
		}
		records[i] = append(record, make([]string, width-len(record))...)
	}
	return nil
}

func isPseudonym(cell string) bool {
	_, ok := release.ParsePseudonym(cell)
	return ok
}

// add reads one file, which must go on where the earlier ones ended.
func (r *reader) add(ctx context.Context, f *input.File) (err error) {
	var records [][]string
	switch f.Kind {
	case input.Parquet:
		records, err = r.readParquet(ctx, f)
	case input.Workbook:
		records, err = r.readWorkbook(ctx, f)
	default:
		records, err = r.readText(f)
	}
	if err != nil || len(records) == 0 {
		return err
	}
	if err := r.addPartitions(f, records); err != nil {
		return err
	}
	switch {
	case r.records == nil:
		r.records = records
	case slices.Equal(records[0], r.records[0]):
		r.records = append(r.records, records[1:]...)
	default:
		return errors.New("its header differs from that of the file before: give one table at a time")
	}
	return nil
}

// addPartitions restores the columns that a writer has turned into folders such as site=north.
func (r *reader) addPartitions(f *input.File, records [][]string) error {
	if !f.Member {
		return nil
	}
	folders := strings.Split(filepath.ToSlash(strings.TrimPrefix(f.Name, filepath.Clean(r.path))), "/")
	for _, folder := range folders[:len(folders)-1] {
		name, value, ok := strings.Cut(folder, "=")
		if name = name[strings.LastIndexByte(name, ':')+1:]; !ok || slices.Contains(records[0], name) {
			continue
		}
		if value == "__HIVE_DEFAULT_PARTITION__" {
			value = ""
		} else if plain, err := url.PathUnescape(value); err == nil {
			value = plain
		}
		if err := r.spend(len(records) * (cellBytes + len(value))); err != nil {
			return err
		}
		for i := range records {
			records[i] = append(records[i], value)
		}
		records[0][len(records[0])-1] = name
	}
	return nil
}
