package durable

import (
	"crypto/rand"
	"errors"
	"path/filepath"

	"golang.org/x/sys/unix"
)

func renameExclusive(from, to string) error {
	return unix.Renameat2(unix.AT_FDCWD, from, unix.AT_FDCWD, to, unix.RENAME_NOREPLACE)
}

func exchange(a, b string) error {
	return unix.Renameat2(unix.AT_FDCWD, a, unix.AT_FDCWD, b, unix.RENAME_EXCHANGE)
}

// isMountPoint asks to move a name that does not exist out of dir. Linux compares
// the mounts first, and so tells of a bind mount too, which has its parent's device.
func isMountPoint(dir string) bool {
	name := rand.Text()
	return errors.Is(unix.Rename(filepath.Join(dir, name), filepath.Join(filepath.Dir(dir), name)), unix.EXDEV)
}
