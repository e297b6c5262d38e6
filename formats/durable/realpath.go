package durable

import (
	"os"
	"path/filepath"
	"strings"
)

// maxLinks is how many links Linux follows before it takes them for a loop.
const maxLinks = 40

// RealPath follows the symbolic links in path as the system does, also a last one
// whose target does not exist yet. What it cannot follow it leaves as it is.
//
// A relative path may stay relative. filepath.Abs would take ".." from the name by
// which the shell entered the working folder, and that may be a link.
func RealPath(path string) string {
	for range maxLinks {
		if target, err := filepath.EvalSymlinks(path); err == nil {
			return target
		}
		if _, err := os.Stat(path); err == nil {
			return path // it leads to something without a name, as /dev/stdin can to a pipe
		}
		parent, name := filepath.Split(strings.TrimRight(filepath.FromSlash(path), string(filepath.Separator)))
		parent, err := filepath.EvalSymlinks(parent + ".")
		if err != nil {
			return filepath.Clean(path)
		}
		path = filepath.Join(parent, name)
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if path = target; !filepath.IsAbs(target) {
			path = parent + string(filepath.Separator) + target
		}
	}
	return path
}
