package durable

import (
	"errors"
	"io/fs"
	"os"
)

// renameNew renames from to a path that must be free. It uses the best that the
// system offers: an exclusive rename, a hard link, or a look beforehand.
func renameNew(from, to string) error {
	taken := &fs.PathError{Op: "create", Path: to, Err: fs.ErrExist}
	for _, attempt := range []func(from, to string) error{renameExclusive, os.Link} {
		switch err := attempt(from, to); {
		case err == nil:
			return nil
		case errors.Is(err, fs.ErrExist):
			return taken
		}
	}
	if _, err := os.Lstat(to); err == nil {
		return taken
	}
	return os.Rename(from, to)
}
