package table

import (
	"bytes"
	"encoding/json"
	"regexp"
	"slices"
)

// JSONFields passes the key and the value of each member of one record to visit.
// Keys are nil in an array. [JSONText] reads a value.
func JSONFields(line []byte, visit func(key, value []byte)) error {
	line = bytes.TrimSuffix(trim(bytes.TrimPrefix(line, []byte("\ufeff"))), []byte(","))
	if last := len(line) - 2; last > 0 && line[last] == ',' { // a comma after the last value
		line = append(line[:last:last], line[last+1])
	}
	if !json.Valid(line) {
		if line = pythonWords.ReplaceAllFunc(line, quoteWord); !json.Valid(line) {
			return ErrJSON
		}
	}
	if line[0] != '{' && line[0] != '[' {
		return ErrJSON
	}
	members(line, visit)
	return nil
}

// pythonWords finds the numbers that Python writes and JSON lacks. It matches
// strings too, so as not to look inside them.
var pythonWords = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|NaN|-?Infinity`)

func quoteWord(word []byte) []byte {
	switch word[0] {
	case '"':
		return word
	case 'N':
		return []byte("null")
	}
	return []byte(`"` + string(word) + `"`)
}

func members(line []byte, visit func(key, value []byte)) {
	// The line is valid, so only strings and depth need care.
	var key []byte
	start, depth := 1, 0
	for i := 0; i < len(line); i++ {
		switch c := line[i]; {
		case c == '"':
			for i++; line[i] != '"'; i++ {
				if line[i] == '\\' {
					i++
				}
			}
		case c == '{' || c == '[':
			depth++
		case depth == 1 && c == ':':
			key, start = JSONText(trim(line[start:i])), i+1
		case depth == 1 && (c == ',' || c == '}' || c == ']'):
			if value := trim(line[start:i]); len(value) > 0 {
				visit(key, value)
			}
			start = i + 1
		case c == '}' || c == ']':
			depth--
		}
	}
}

// idKeys are the members that may stand for their object, the best first.
var idKeys = []string{"address", "email", "emailaddress", "email_address", "id", "user_id", "userid", "username", "screen_name", "login", "name"}

// maxNesting allows a list of recipients that each hold an address in an object.
const maxNesting = 3

// JSONText returns the cell that a value makes. An array is a list, an object is
// the ID that it holds, and a null is empty.
func JSONText(value []byte) []byte { return nestedText(value, 0) }

func nestedText(value []byte, depth int) (cell []byte) {
	switch {
	case value[0] == '[' && depth == 0:
		cell = []byte{ListMark}
		members(value, func(_, item []byte) {
			if item[0] != 'n' {
				cell = append(append(cell, ListMark), nestedText(item, depth+1)...)
			}
		})
		return cell
	case value[0] == '{' && depth < maxNesting:
		best := len(idKeys)
		members(value, func(key, member []byte) {
			if rank := slices.Index(idKeys[:best], string(bytes.ToLower(key))); rank >= 0 {
				if text := nestedText(member, depth+1); len(text) > 0 {
					cell, best = text, rank
				}
			}
		})
		return cell
	case value[0] == '{' || value[0] == '[' || value[0] == 'n':
		return nil
	case value[0] != '"':
		return value
	case bytes.IndexByte(value, '\\') < 0:
		return trim(value[1 : len(value)-1])
	}
	var text string
	if json.Unmarshal(value, &text) != nil {
		return nil
	}
	return trim([]byte(text))
}
