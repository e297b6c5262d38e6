package scratch

import (
	"fmt"
	"os"
)

// File returns an empty file under [os.TempDir] that only this process can
// open, and that the system removes when it is closed or the process ends.
func File() (*os.File, error) {
	file, err := nameless(os.TempDir())
	if err != nil {
		return nil, fmt.Errorf("cannot make a scratch file (point TMPDIR at a folder you can write): %w", err)
	}
	return file, nil
}
