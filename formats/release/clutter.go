package release

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
)

// Clutter is what file managers and file servers put into any folder that they
// show. It returns as soon as it is removed, so it must not stop a writer. It can
// hold a user's tags and icons, so a writer carries it over.
var (
	clutterFiles   = []string{".ds_store", ".localized", "icon\r", "thumbs.db", "ehthumbs.db", "ehthumbs_vista.db", "desktop.ini", ".directory"}
	clutterFolders = []string{"__macosx", ".appledouble", "@eadir", ".@__thumb"}
)

func isClutterFile(name string) bool {
	name = strings.ToLower(path.Base(name))
	// A file's attributes become a file of their own where the disk has no place for
	// them: ._NAME from macOS, NAME:Zone.Identifier from Windows.
	return slices.Contains(clutterFiles, name) || strings.HasPrefix(name, "._") ||
		strings.HasSuffix(name, "zone.identifier") || strings.HasPrefix(name, "thumbs.db:")
}

// clutterAt returns the files at or under name, if they are all clutter.
func clutterAt(folder fs.FS, name string) (files []string, ok bool) {
	info, err := fs.Lstat(folder, name)
	if err == nil && info.Mode().IsRegular() && isClutterFile(name) {
		return []string{name}, true
	}
	if err != nil || !info.IsDir() || !slices.Contains(clutterFolders, strings.ToLower(path.Base(name))) {
		return nil, false
	}
	err = fs.WalkDir(folder, name, func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		if files = append(files, name); !entry.Type().IsRegular() {
			return errors.ErrUnsupported // a link or a special file cannot be carried over
		}
		return nil
	})
	return files, err == nil
}

// onlyClutter returns the files of a folder that holds nothing else, or is missing.
func onlyClutter(dir string) (files []string, empty, ok bool) {
	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		more, ok := clutterAt(os.DirFS(dir), entry.Name())
		if !ok {
			return nil, false, false
		}
		files = append(files, more...)
	}
	return files, len(entries) == 0, err == nil || errors.Is(err, fs.ErrNotExist)
}

// clutterBeside returns the clutter in the folder of a release. It fails if there is
// anything else that an append would lose.
func clutterBeside(manifest *Manifest, dir string) ([]string, error) {
	old := Release{Manifest: manifest, folder: os.DirFS(dir)}
	unlisted, err := old.Unlisted()
	var files []string
	for _, name := range unlisted {
		more, ok := clutterAt(old.folder, name)
		if !ok {
			return nil, fmt.Errorf("%s holds %q, which is no part of the release: move it out first", dir, name)
		}
		files = append(files, more...)
	}
	return files, err
}

// keepClutter carries over the clutter of the folder that the release is to replace,
// and reports whether there is such a folder.
func (w *Writer) keepClutter(ctx context.Context) (replaces bool, err error) {
	files, empty, only := onlyClutter(w.dir)
	if w.extended != nil {
		if files, err = clutterBeside(w.extended, w.dir); err != nil {
			// It was not so at the start. The strays may be another append's part, which must stay.
			return false, fmt.Errorf("%s was changed by something else meanwhile, and is left as that made it: run this again", w.dir)
		}
	} else if empty || !only {
		return false, nil
	}
	for _, name := range files {
		// Its maker may have removed it meanwhile, have put one in the new folder too, or be another user.
		err := w.folder.Keep(ctx, name)
		if err != nil && !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, fs.ErrExist) && !errors.Is(err, fs.ErrPermission) {
			return false, err
		}
	}
	return true, nil
}
