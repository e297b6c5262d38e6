package console

import (
	"errors"
	"fmt"
	"os"
	"runtime"

	"golang.org/x/term"
)

// ErrNoTerminal is the error of [Console.Ask] in a run without a terminal.
var ErrNoTerminal = errors.New("a passphrase is needed, and there is no terminal to ask on: give --passphrase-file")

// Ask reads a secret without showing it. It opens the terminal itself, since standard input may carry events.
func (c *Console) Ask(prompt string) ([]byte, error) {
	name := "/dev/tty"
	if runtime.GOOS == "windows" {
		name = "CONIN$"
	}
	terminal, err := os.OpenFile(name, os.O_RDWR, 0)
	if err != nil {
		return nil, ErrNoTerminal
	}
	defer terminal.Close()
	fd := int(terminal.Fd())
	state, err := term.GetState(fd)
	if err != nil {
		return nil, ErrNoTerminal
	}
	restore := func() { _ = term.Restore(fd, state) }
	c.restore.Store(&restore)
	defer c.restore.Store(nil)
	fmt.Fprint(c.Stderr, prompt)
	defer fmt.Fprintln(c.Stderr)
	return term.ReadPassword(fd)
}
