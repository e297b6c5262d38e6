package workbook

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/net/html/charset"
)

// elementBytes is about what the library takes for one XML element that it keeps.
const elementBytes = 256

// ErrTooLarge says that reading a workbook would take more memory than its budget.
var ErrTooLarge = errors.New("the workbook expands to far more than its size, which is the limit: if you trust it, save the sheet as CSV")

// check goes through the workbook before the library does. The library keeps all parts
// but the sheets as structures, and copies a shared text for every cell that has it, so
// a small file can fill the memory. It also takes an error in a sheet for the last row.
func check(whole *io.SectionReader, room, budget int64) error {
	archive, err := zip.NewReader(whole, whole.Size())
	if err != nil {
		return errDamaged
	}
	unpacked := int64(0)
	for _, part := range archive.File {
		if part.UncompressedSize64 > uint64(room-unpacked) {
			return fmt.Errorf("the workbook expands to more than %d MiB, which is the limit: save the sheet as CSV", room>>20)
		}
		unpacked += int64(part.UncompressedSize64)
	}
	m := meter{left: budget - unpacked, uses: map[int]int64{}}
	for _, part := range archive.File {
		isSheet := strings.HasPrefix(part.Name, "xl/worksheets/") && strings.HasSuffix(part.Name, ".xml")
		if err := m.read(part); err != nil && isSheet { // other parts need not be XML
			return errDamaged
		}
	}
	for index, size := range m.texts {
		if uses := m.uses[index]; uses > 0 && m.left >= 0 {
			m.left -= min(size, m.left/uses+1) * uses
		}
	}
	if m.left < 0 {
		return ErrTooLarge
	}
	return nil
}

// A meter counts down the memory that the library would take.
type meter struct {
	left  int64
	texts []int64       // the bytes of each shared text
	uses  map[int]int64 // the cells that have it
}

// read goes to the end of a part, or of the budget.
func (m *meter) read(part *zip.File) error {
	content, err := part.Open()
	if err != nil {
		return err
	}
	defer content.Close()
	in := xml.NewDecoder(content)
	in.CharsetReader = charset.NewReaderLabel
	root, depth, text := "", 0, -1
	for m.left >= 0 {
		token, err := in.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		switch token := token.(type) {
		case xml.StartElement:
			if root == "" {
				root = token.Name.Local
			}
			if root != "sst" && token.Name.Local == "c" {
				if err := m.readCell(in, token.Attr); err != nil {
					return err
				}
				continue
			}
			if depth++; root != "worksheet" || token.Name.Local != "row" {
				m.left -= elementBytes
			}
			if root == "sst" && depth == 2 && token.Name.Local == "si" {
				if text++; text == len(m.texts) {
					m.texts = append(m.texts, 0)
				}
			}
		case xml.EndElement:
			depth--
		case xml.CharData:
			if text >= 0 {
				m.texts[text] += int64(len(token))
			}
		}
	}
	return nil
}

// readCell goes to the end of a cell, and counts its use of a shared text, whose index
// stands in an element v. The library takes a v, or another cell, at any depth.
func (m *meter) readCell(in *xml.Decoder, attributes []xml.Attr) error {
	shared := hasSharedText(attributes)
	for depth := 1; depth > 0; {
		token, err := in.Token()
		if err != nil {
			return err
		}
		switch token := token.(type) {
		case xml.StartElement:
			if !shared || token.Name.Local != "v" {
				depth, shared = depth+1, shared || hasSharedText(token.Attr)
			} else if err := m.readIndex(in, token); err != nil {
				return err
			}
		case xml.EndElement:
			depth--
		}
	}
	return nil
}

func hasSharedText(cell []xml.Attr) bool {
	return slices.ContainsFunc(cell, func(a xml.Attr) bool { return a.Name.Local == "t" && a.Value == "s" })
}

func (m *meter) readIndex(in *xml.Decoder, start xml.StartElement) error {
	var value string
	err := in.DecodeElement(&value, &start)
	index, _ := strconv.Atoi(strings.TrimSpace(value)) // the library also takes 0 for what is no number
	m.uses[index]++
	return err
}
