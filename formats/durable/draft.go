package durable

import (
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/gofrs/flock"
)

// A draft is a private folder beside a path, and so on its file system. It stays
// locked while its writer lives, which is how a later run knows the leftovers of
// a killed one.
type draft struct {
	dir, path string
	lock      *flock.Flock
	remove    func(name string) error
}

const (
	// draftSuffixLength gives 50 random bits, so that two writers do not pick one name.
	draftSuffixLength = 10
	// longestName leaves room for a draft's additions in the 255 bytes that most file systems allow.
	longestName = 200
	// longestPause gives a file server a quarter of a second in all. What it keeps
	// longer is left to the next Tidy.
	longestPause = 128 * time.Millisecond
)

// fresh is where the new content is written.
func (d *draft) fresh() string { return filepath.Join(d.dir, "new") }

// old is where a swap that is not atomic moves the old content.
func (d *draft) old() string { return filepath.Join(d.dir, "old") }

func draftAt(dir, path string) *draft {
	return &draft{dir, path, flock.New(filepath.Join(dir, "lock")), os.Remove}
}

func draftPrefix(path string) string {
	name := filepath.Base(path)
	if len(name) > longestName {
		name = fmt.Sprintf("%x", sha256.Sum256([]byte(name)))
	}
	return "." + name + ".draft-"
}

// Tidy clears what killed runs left of their work on path, and puts back a folder
// that one had moved aside. Every write in this package begins with it.
func Tidy(path string) {
	path = RealPath(path)
	parent, prefix := filepath.Dir(path), draftPrefix(path)
	entries, _ := os.ReadDir(parent) // an unusable folder is for the writer to report
	for _, entry := range entries {
		suffix, ok := strings.CutPrefix(entry.Name(), prefix)
		if !ok || !entry.IsDir() || len(suffix) != draftSuffixLength || suffix != strings.ToUpper(suffix) {
			continue
		}
		draftAt(filepath.Join(parent, entry.Name()), path).clearIfAbandoned()
	}
}

func (d *draft) clearIfAbandoned() {
	// A lock on a file that another run has just removed says nothing: the
	// draft's writer may have made a new one.
	if free, _ := d.lock.TryLock(); free && d.lockStands() {
		d.discard()
	} else {
		d.leave()
	}
}

func newDraft(path string) (*draft, error) {
	Tidy(path)
	parent := filepath.Dir(path)
	for {
		d := draftAt(filepath.Join(parent, draftPrefix(path)+rand.Text()[:draftSuffixLength]), path)
		if err := os.Mkdir(d.dir, 0o700); err != nil {
			return nil, fmt.Errorf("cannot write in %s (check that the folder exists, has room and is yours to write): %w", parent, errors.Unwrap(err))
		}
		held, err := d.lock.TryLock()
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return d, nil // without locks, leftovers are only never cleared
		}
		// Until it was locked, another run could take the draft for a leftover.
		if held && d.lockStands() {
			return d, nil
		}
		d.leave()
	}
}

func (d *draft) lockStands() bool {
	held, heldErr := d.lock.Stat()
	named, namedErr := os.Stat(d.lock.Path())
	return heldErr == nil && namedErr == nil && os.SameFile(held, named)
}

// discard removes the content while it holds the lock, and the lock last.
func (d *draft) discard() {
	defer d.leave()
	if _, err := os.Lstat(d.path); errors.Is(err, fs.ErrNotExist) {
		if err := os.Rename(d.old(), d.path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return
		}
	}
	os.RemoveAll(d.fresh())
	os.RemoveAll(d.old())
	if err := d.remove(d.lock.Path()); err != nil && !errors.Is(err, fs.ErrNotExist) { // Windows removes no open file
		d.lock.Close()
		_ = d.remove(d.lock.Path())
	}
}

// leave closes the lock, and removes the folder if it is empty. That needs no lock,
// since a living writer's draft holds its lock file.
//
// NFS, SMB and FUSE keep a removed file under a hidden name until a moment after the
// last run has closed it. So every run that has opened the lock ends with this.
func (d *draft) leave() {
	d.lock.Close()
	for pause := time.Millisecond; d.remove(d.dir) != nil && pause <= longestPause; pause *= 2 {
		entries, err := os.ReadDir(d.dir)
		if err != nil || slices.ContainsFunc(entries, func(entry fs.DirEntry) bool { return entry.Name()[0] != '.' }) {
			return
		}
		time.Sleep(pause)
	}
}
