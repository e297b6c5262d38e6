package durable

import (
	"io/fs"
	"os"
	"path/filepath"
)

func entriesOf(dir string) map[string]fs.FileInfo {
	entries, _ := os.ReadDir(dir)
	infos := make(map[string]fs.FileInfo, len(entries))
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil {
			os.SameFile(info, info) // Windows reads a file's identity only when first asked
			infos[entry.Name()] = info
		}
	}
	return infos
}

// The time is compared too, since a removed file's identity is given out again.
func unchanged(then, now fs.FileInfo) bool {
	return then != nil && now != nil && os.SameFile(then, now) && then.ModTime().Equal(now.ModTime())
}

// overtaken reports whether a swap could lose what another writer has done at the path.
func (f *Folder) overtaken() bool {
	now, err := os.Stat(f.path)
	if err != nil || f.found == nil || !os.SameFile(now, f.found) {
		return true
	}
	if unchanged(f.found, now) {
		return false
	}
	entries := entriesOf(f.path)
	for name := range f.entries {
		if entries[name] == nil {
			return true
		}
	}
	for name, info := range entries {
		if !unchanged(f.entries[name], info) && !f.keptWhole(name) {
			return true
		}
	}
	return false
}

// keptWhole reports whether every file at or under name was given to Keep.
func (f *Folder) keptWhole(name string) bool {
	return nil == filepath.WalkDir(filepath.Join(f.path, name), func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		inside, _ := filepath.Rel(f.path, path)
		if _, kept := f.kept.Load(filepath.ToSlash(inside)); !kept {
			return fs.ErrExist
		}
		return nil
	})
}
