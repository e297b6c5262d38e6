package input

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/klauspost/compress/zstd"

	"github.com/tempohash/tempohash/formats/scratch"
)

// An origin is one file on disk or one pipe, with all that is packed in it.
type origin struct {
	walker   *Walker
	ready    func(time.Time) bool
	size     int64 // on disk
	consumed int64
	expanded [maxDepth + 1]int64 // by depth
	members  int
}

// A stream is a file at some depth of an origin.
type stream struct {
	name   string
	base   string // of its path, until a wrapping is removed
	reader io.Reader
	whole  *io.SectionReader // the same bytes, if they can be read in any order
	depth  int
	member bool
}

// headSize is how many first bytes tell a format. The mark of tar ends at 262.
const headSize = 512

// open removes one wrapping from in, or visits it.
func (o *origin) open(in stream) error {
	if err := o.walker.ctx.Err(); err != nil {
		return err
	}
	if in.depth >= maxDepth {
		return fmt.Errorf("%s: archives are nested %d deep, which is the limit: unpack it first", in.name, maxDepth)
	}
	head, reader, err := Peek(in.reader, headSize, o.ready)
	if err != nil {
		return fmt.Errorf("%s: %w", in.name, err)
	}
	in.reader = reader
	starts := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }
	switch {
	case starts("\x1f\x8b"):
		r, err := newGunzipper(reader)
		if err != nil {
			return fmt.Errorf("%s: %w", in.name, damaged("gzip", err))
		}
		return o.open(o.inner(in, "gzip", r))
	case starts("\x28\xb5\x2f\xfd") || len(head) > 4 && head[0]>>4 == 5 && string(head[1:4]) == "\x2a\x4d\x18":
		r, err := zstd.NewReader(reader, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
		if err != nil {
			return fmt.Errorf("%s: %w", in.name, damaged("zstd", err))
		}
		defer r.Close()
		return o.open(o.inner(in, "zstd", r))
	case starts("BZh") && len(head) > 6 && (string(head[4:7]) == "1AY" || head[4] == 0x17):
		return o.open(o.inner(in, "bzip2", bzip2.NewReader(reader)))
	case len(head) > 262 && string(head[257:262]) == "ustar" && bytes.IndexByte(head, 0) >= 0:
		return o.openTar(in)
	case starts("PK\x03\x04") || starts("PK\x05\x06"):
		return o.withWhole(in, o.openZip)
	case starts("PAR1") && bytes.ContainsFunc(head, func(r rune) bool { return r < '\t' || r == 0x15 }):
		return o.withWhole(in, func(in stream) error {
			return o.walker.Visit(&File{Name: in.name, Kind: Parquet, Member: in.member, Whole: in.whole})
		})
	}
	for magic, advice := range refused {
		if starts(magic) {
			return fmt.Errorf("%s %s", in.name, advice)
		}
	}
	if in.member && isProse(in.base, head) {
		o.walker.Skip(in.name)
		return nil
	}
	err = o.walker.Visit(&File{Name: in.name, Member: in.member, Reader: reader, Ready: o.ready})
	if err == nil && in.depth > 0 {
		err = drain(in)
	}
	return err
}

// drain reads to the end of in, where the checksums of its wrappings are checked.
func drain(in stream) error {
	if _, err := io.Copy(io.Discard, in.reader); err != nil {
		return fmt.Errorf("%s: %w", in.name, err)
	}
	return nil
}

// inner returns the stream that r unpacks from outer.
func (o *origin) inner(outer stream, format string, r io.Reader) stream {
	depth := outer.depth + 1
	return stream{name: outer.name, reader: &unpacker{r, o, format, depth}, depth: depth, member: outer.member}
}

// withWhole copies in to a scratch file if use could not seek in it otherwise.
func (o *origin) withWhole(in stream, use func(stream) error) error {
	if in.whole != nil {
		return use(in)
	}
	file, err := scratch.File()
	if err != nil {
		return err
	}
	defer file.Close()
	size, err := io.Copy(file, in.reader)
	if err != nil {
		return fmt.Errorf("%s: %w", in.name, err)
	}
	in.whole = io.NewSectionReader(file, 0, size)
	return use(in)
}

func (o *origin) openMember(archive stream, format, path string, open func() (io.ReadCloser, error)) error {
	if o.members++; o.members > maxMembers {
		return fmt.Errorf("%s holds more than %d files, which is the limit: unpack it first", archive.name, maxMembers)
	}
	if err := checkMarker(archive.name, path); err != nil {
		return err
	}
	name := archive.name + ":" + printable(path)
	if !o.walker.wanted(path, name) {
		return o.walker.ctx.Err()
	}
	r, err := open()
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	defer r.Close()
	in := o.inner(archive, format, r)
	in.name, in.base, in.member = name, baseName(path), true
	return o.open(in)
}

func (o *origin) openTar(in stream) error {
	const blockBytes = 512 // a tar archive ends with blocks of zeros
	tail := &zeroCounter{reader: in.reader}
	archive := tar.NewReader(tail)
	for {
		header, err := archive.Next()
		switch {
		case err == io.EOF && tail.zeros >= blockBytes:
			return drain(in)
		case err == io.EOF: // cut between two files, before the closing blocks
			err = io.ErrUnexpectedEOF
			fallthrough
		case err != nil && !errors.Is(err, tar.ErrInsecurePath):
			return fmt.Errorf("%s: %w", in.name, damaged("tar", err))
		case header.Typeflag == tar.TypeReg || header.Typeflag == tar.TypeGNUSparse:
			open := func() (io.ReadCloser, error) { return io.NopCloser(archive), nil }
			if err := o.openMember(in, "tar", header.Name, open); err != nil {
				return err
			}
		}
	}
}

func (o *origin) openZip(in stream) error {
	archive, err := zip.NewReader(in.whole, in.whole.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return fmt.Errorf("%s: %w", in.name, damaged("zip", io.ErrUnexpectedEOF))
	}
	has := func(name string) bool {
		return slices.ContainsFunc(archive.File, func(f *zip.File) bool { return f.Name == name })
	}
	if has("xl/workbook.xml") {
		return o.walker.Visit(&File{Name: in.name, Kind: Workbook, Member: in.member, Whole: in.whole, Room: o.room()})
	}
	if has("xl/workbook.bin") || has("mimetype") && has("content.xml") {
		return fmt.Errorf("%s is an .xlsb or OpenDocument file: save it as .xlsx or CSV", in.name)
	}
	if !in.member && (has("word/document.xml") || has("ppt/presentation.xml")) {
		return fmt.Errorf("%s is a Word or PowerPoint document: save its table as .xlsx or CSV", in.name)
	}
	for _, file := range archive.File {
		if err := checkMarker(in.name, file.Name); err != nil {
			return err
		}
	}
	const zipMethodBzip2 = 12
	archive.RegisterDecompressor(zipMethodBzip2, func(r io.Reader) io.ReadCloser { return io.NopCloser(bzip2.NewReader(r)) })
	archive.RegisterDecompressor(zstd.ZipMethodWinZip, zstd.ZipDecompressor(zstd.WithDecoderMaxWindow(maxWindow)))
	for _, file := range archive.File {
		if !file.Mode().IsRegular() {
			continue
		}
		err := o.openMember(in, "zip", file.Name, func() (io.ReadCloser, error) {
			if file.Flags&1 != 0 {
				return nil, errors.New("it has a password: unpack it first")
			}
			r, err := file.Open()
			if errors.Is(err, zip.ErrAlgorithm) {
				return nil, errors.New("its compression method is not supported: unpack it first")
			}
			return r, damaged("zip", err)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// printable keeps a file's name from steering the terminal.
func printable(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return '?'
		}
		return r
	}, name)
}
