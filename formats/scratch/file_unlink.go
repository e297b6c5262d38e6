//go:build !windows

package scratch

import "os"

// unlinked drops the file's name before any data is in it.
func unlinked(dir string) (*os.File, error) {
	file, err := os.CreateTemp(dir, "tempohash-")
	if err != nil {
		return nil, err
	}
	if err := os.Remove(file.Name()); err != nil {
		file.Close()
		return nil, err
	}
	return file, nil
}
