// Package console talks to whoever runs the command: summaries as text or JSON, notices,
// warnings, a progress bar and prompts.
package console

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"sync/atomic"

	"github.com/tempohash/tempohash/formats"
)

// A Console is a run's standard streams. Once they are set, it is ready for use.
type Console struct {
	Stdin          io.Reader
	Stdout, Stderr io.Writer
	// JSON has summaries printed as JSON.
	JSON bool

	progress progress
	warnings warningLog
	restore  atomic.Pointer[func()] // undoes a passphrase prompt
}

// Notice prints a line on stderr.
func (c *Console) Notice(format string, args ...any) {
	c.progress.clear()
	fmt.Fprintf(c.Stderr, format+"\n", args...)
}

// Print writes a command's summary to stdout. As JSON that is value, which must be an
// object, with the warnings added. Otherwise it is what text writes.
func (c *Console) Print(value any, text func(w io.Writer)) error {
	c.progress.clear()
	var out bytes.Buffer
	if c.JSON {
		object, err := json.Marshal(value)
		if err == nil {
			object, err = c.warnings.addTo(object)
		}
		if err != nil {
			return err
		}
		out.Write(append(object, '\n'))
	} else {
		text(&out)
	}
	_, err := c.Stdout.Write(out.Bytes())
	return err
}

// GiveUpStdout sends summaries to stderr from here on, since a table has taken stdout.
func (c *Console) GiveUpStdout() { c.Stdout = c.Stderr }

// WatchProgress draws a bar for what is reported to resources, if stderr is a terminal.
func (c *Console) WatchProgress(resources *formats.Resources) { c.progress.watch(c.Stderr, resources) }

// ClearProgress removes the bar, so that a line can be printed.
func (c *Console) ClearProgress() { c.progress.clear() }

// Close leaves the terminal as it was found, even in the middle of a prompt.
func (c *Console) Close() {
	if restore := c.restore.Load(); restore != nil {
		(*restore)()
	}
	c.progress.clear()
}
