// Package envelope frames the files that the consumer stores: a line with the
// kind and version, a line of JSON, a binary body, and the SHA-256 of all that.
package envelope

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
)

// Write writes one file.
func Write(w io.Writer, kind string, version int, header any, body func(io.Writer) error) error {
	digest := sha256.New()
	out := bufio.NewWriter(io.MultiWriter(w, digest))
	fmt.Fprintf(out, "tempohash %s %d\n", kind, version)
	if err := json.NewEncoder(out).Encode(header); err != nil {
		return err
	}
	if err := body(out); err != nil {
		return err
	}
	if err := out.Flush(); err != nil {
		return err
	}
	_, err := w.Write(digest.Sum(nil))
	return err
}

// Read checks a file of a version up to newest, decodes its header and returns its
// body. The checksum catches accidents only: the caller must still distrust both.
func Read(r io.Reader, kind string, newest int, header any) (body []byte, err error) {
	in := bufio.NewReader(r)
	first, err := in.Peek(64) // longer than the first line of any kind
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	var version int
	if _, err := fmt.Sscanf(string(first), "tempohash "+kind+" %d\n", &version); err != nil || version < 1 {
		return nil, fmt.Errorf("not a tempohash %s: give a file that tempohash wrote as one", kind)
	}
	if version > newest {
		return nil, fmt.Errorf("the %s has format version %d, and this tempohash reads up to %d: upgrade", kind, version, newest)
	}
	data, err := io.ReadAll(in)
	if err != nil {
		return nil, err
	}
	end := max(0, len(data)-sha256.Size)
	lines := bytes.SplitN(data[:end], []byte("\n"), 3)
	if sum := sha256.Sum256(data[:end]); !bytes.Equal(sum[:], data[end:]) || len(lines) != 3 || json.Unmarshal(lines[1], header) != nil {
		return nil, Damaged(kind)
	}
	return lines[2], nil
}

// Damaged returns the error for a file that is not as it was written.
func Damaged(kind string) error {
	return fmt.Errorf("the %s is damaged or cut short: copy or compute it again", kind)
}
