package workbook

import (
	"archive/zip"
	"encoding/xml"
	"io"
	"strconv"
	"strings"

	"golang.org/x/net/html/charset"
)

// elementBytes is about what the library takes for one XML element that it keeps.
const elementBytes = 256

// Bounded reports whether the library can read someone else's workbook within about
// budget bytes. It keeps all parts but the sheets as structures, and copies a shared
// text for every cell that has it. Damage is left for [Open] to report.
func Bounded(whole *io.SectionReader, budget int64) bool {
	archive, err := zip.NewReader(whole, whole.Size())
	if err != nil {
		return true
	}
	m := meter{left: budget, uses: map[int]int64{}}
	for _, part := range archive.File {
		if m.left -= int64(min(part.UncompressedSize64, uint64(budget)+1)); m.left < 0 {
			return false
		}
		if r, err := part.Open(); err == nil {
			m.read(r)
			r.Close()
		}
	}
	for index, size := range m.texts {
		if uses := m.uses[index]; uses > 0 && m.left >= 0 {
			m.left -= min(size, m.left/uses+1) * uses
		}
	}
	return m.left >= 0
}

type meter struct {
	left  int64
	texts []int64       // the bytes of each shared text
	uses  map[int]int64 // the cells that have it
}

func (m *meter) read(part io.Reader) {
	in := xml.NewDecoder(part)
	in.CharsetReader = charset.NewReaderLabel
	root, depth, text := "", 0, -1
	for m.left >= 0 {
		token, err := in.Token()
		if err != nil {
			return
		}
		switch token := token.(type) {
		case xml.StartElement:
			if root == "" {
				root = token.Name.Local
			}
			if root != "sst" && token.Name.Local == "c" {
				m.readCell(in, &token)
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
}

func (m *meter) readCell(in *xml.Decoder, start *xml.StartElement) {
	var cell struct {
		Type  string `xml:"t,attr"`
		Value string `xml:"v"`
	}
	if in.DecodeElement(&cell, start) == nil && cell.Type == "s" {
		index, _ := strconv.Atoi(strings.TrimSpace(cell.Value)) // the library also takes 0 for what is no number
		m.uses[index]++
	}
}
