package scratch

import (
	"os"

	"golang.org/x/sys/unix"
)

func nameless(dir string) (*os.File, error) {
	if file, err := os.OpenFile(dir, os.O_RDWR|os.O_EXCL|unix.O_TMPFILE, 0o600); err == nil {
		return file, nil
	}
	// Some file systems lack O_TMPFILE.
	return unlinked(dir)
}
