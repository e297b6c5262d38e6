package console

import (
	"encoding/json"
	"fmt"
	"sync"
)

// A warning is something that a script should notice as well as a person.
type warning struct {
	Code string `json:"code"`
	Text string `json:"text"`
	// Private marks what was read off the raw events, and is for their owner alone.
	Private bool `json:"private,omitempty"`
}

// A warningLog keeps a run's warnings for its JSON.
type warningLog struct {
	mutex sync.Mutex
	all   []warning
}

func (l *warningLog) add(w warning) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.all = append(l.all, w)
}

// addTo returns a JSON object with the field "warnings" added.
func (l *warningLog) addTo(object []byte) ([]byte, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	list, err := json.Marshal(append([]warning{}, l.all...))
	return fmt.Appendf(object[:len(object)-1], `,"warnings":%s}`, list), err
}

// Warn tells the person on stderr, and the script in the JSON.
func (c *Console) Warn(code, format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	c.warnings.add(warning{Code: code, Text: text})
	c.Notice("warning: %s", text)
}

// WarnPrivately is [Console.Warn] for what no guarantee covers.
func (c *Console) WarnPrivately(code, format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	c.warnings.add(warning{Code: code, Text: text, Private: true})
	c.Notice("warning (private): %s", text)
}

// WarnInJSON is for a warning that the text of a summary has a place of its own for.
func (c *Console) WarnInJSON(code, text string) { c.warnings.add(warning{Code: code, Text: text}) }
