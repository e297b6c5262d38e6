package publisher_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/durable"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/hashing"
	"github.com/tempohash/tempohash/publisher"
)

// A crashCase is one command at work in a folder.
type crashCase struct {
	prepare func(root string)
	run     func(ctx context.Context, root string) error
	// done reports whether the new state is there, and fails the test unless that or
	// the old one is, whole.
	done func(root string) bool
}

// crashEverywhere fails each write, sync and rename in turn. It also copies the
// folder before each, which is what a kill there would leave.
func crashEverywhere(t *testing.T, leastSteps int, c crashCase) {
	fresh := func() string {
		root := t.TempDir()
		if c.prepare != nil {
			c.prepare(root)
		}
		return root
	}
	recovers := func(how, root string) {
		done := c.done(root)
		if err := c.run(t.Context(), root); (err != nil) != done {
			t.Errorf("%s: done is %v, and running again gives %v", how, done, err)
		}
		if left := surely(filepath.Glob(filepath.Join(root, ".*"))); !c.done(root) || len(left) > 0 {
			t.Errorf("%s: running again does not finish, or leaves %v", how, left)
		}
	}
	var mutex sync.Mutex
	var killed []string
	root := fresh()
	surely(0, c.run(durable.Observe(t.Context(), func(_, _ string) error {
		mutex.Lock()
		defer mutex.Unlock()
		killed = append(killed, t.TempDir())
		return os.CopyFS(killed[len(killed)-1], os.DirFS(root))
	}), root))
	if t.Logf("%d steps", len(killed)); len(killed) < leastSteps {
		t.Errorf("only %d steps were seen", len(killed))
	}
	for failing, copied := range killed {
		recovers(fmt.Sprint("killed at step ", failing), copied)
		root, step := fresh(), -1
		err := c.run(durable.Observe(t.Context(), func(_, _ string) error {
			mutex.Lock()
			defer mutex.Unlock()
			if step++; step == failing {
				return syscall.ENOSPC
			}
			return nil
		}), root)
		if left := surely(filepath.Glob(filepath.Join(root, ".*"))); !errors.Is(err, syscall.ENOSPC) || len(left) > 0 {
			t.Errorf("a failure of step %d gives %v, and leaves %v", failing, err, left)
		}
		recovers(fmt.Sprint("failed at step ", failing), root)
	}
}

func TestCrashInKeygen(t *testing.T) {
	crashEverywhere(t, 8, crashCase{
		run: func(ctx context.Context, root string) error {
			path := filepath.Join(root, "key")
			before, _ := os.ReadFile(path)
			_, err := publisher.Keygen(ctx, path, "")
			if after, _ := os.ReadFile(path); before != nil && string(before) != string(after) {
				t.Error("a key was overwritten")
			}
			if public, _ := os.ReadFile(path + ".pub"); err == nil || before != nil {
				if !strings.Contains(string(public), surely(publisher.OpenOwner(path, nil)).Key.PublicKey().String()) {
					t.Error("the key is left without its public half")
				}
			}
			return err
		},
		done: func(root string) bool {
			_, err := publisher.OpenOwner(filepath.Join(root, "key"), nil)
			if err != nil && !errors.Is(err, fs.ErrNotExist) {
				t.Error(err)
			}
			return err == nil
		},
	})
}

func TestKeygenIsPrivateAndOverwritesNothing(t *testing.T) {
	path := filepath.Join(t.TempDir(), "key")
	made := make(chan *publisher.Owner, 8)
	var runs sync.WaitGroup
	for range cap(made) {
		runs.Go(func() {
			if owner, err := publisher.Keygen(t.Context(), path, ""); err == nil {
				made <- owner
			} else if !errors.Is(err, fs.ErrExist) {
				t.Error(err)
			}
		})
	}
	if runs.Wait(); len(made) != 1 || !(<-made).Key.PublicKey().Equal(surely(publisher.OpenOwner(path, nil)).Key.PublicKey()) {
		t.Fatal("of several runs at once, not just the one whose key is there succeeded")
	}
	if mode := surely(os.Stat(path)).Mode(); mode != 0o600 && runtime.GOOS != "windows" {
		t.Errorf("the key has mode %v", mode)
	}
	surely(0, os.Remove(path))
	if _, err := publisher.Keygen(t.Context(), path, ""); !errors.Is(err, fs.ErrExist) {
		t.Errorf("with the public key in the way: %v", err)
	}
}

// crashParts verifies the release in root, and returns its parts, or 0 if it is absent.
func crashParts(t *testing.T, root string) int {
	dir := filepath.Join(root, "release")
	if _, err := os.Lstat(dir); errors.Is(err, fs.ErrNotExist) {
		return 0
	}
	r, err := release.Open(dir, release.OpenOptions{})
	if err == nil {
		err = consumer.Verify(t.Context(), r, formats.Resources{})
	}
	if err != nil || len(surely(r.Unlisted())) > 0 {
		t.Fatalf("the release is not whole: %v", err)
	}
	return r.Manifest.Parts()
}

func TestCrashInPublishAndAppend(t *testing.T) {
	key, events := hashing.NewKey(), tiedEvents(rand.New(rand.NewPCG(1, 2)), 20, 60)
	owner := func(root string) *publisher.Owner {
		return &publisher.Owner{Key: key, Ledger: filepath.Join(root, "ledger")}
	}
	first, second := networkNaming(t, events[:30], nil), networkNaming(t, events[30:], nil)
	plain := publisher.Options{Hashes: 2, Resources: formats.Resources{Threads: 1}}
	noisy := plain
	noisy.Noise = &publisher.Noise{Mechanism: "synthetic", Epsilon: 4, From: &events[0].T, To: &events[59].T}
	for name, options := range map[string]publisher.Options{"publish": plain, "publish with noise": noisy} {
		t.Run(name, func(t *testing.T) {
			crashEverywhere(t, 20, crashCase{
				run: func(ctx context.Context, root string) error {
					_, err := publisher.Publish(ctx, owner(root), first, filepath.Join(root, "release"), options)
					return err
				},
				done: func(root string) bool {
					drafted, parts := surely(filepath.Glob(filepath.Join(root, ".release.draft-*", "new", "*"))), crashParts(t, root)
					if entries := surely(owner(root).Spent()).Entries; len(drafted)+parts > 0 && len(entries) == 0 {
						t.Error("some of the release is on disk before its charge")
					}
					return parts == 1
				},
			})
		})
	}
	t.Run("append", func(t *testing.T) {
		before := t.TempDir()
		surely(publisher.Publish(t.Context(), owner(before), first, filepath.Join(before, "release"), plain))
		crashEverywhere(t, 20, crashCase{
			prepare: func(root string) { surely(0, os.CopyFS(root, os.DirFS(before))) },
			run: func(ctx context.Context, root string) error {
				_, err := publisher.Append(ctx, owner(root), second, filepath.Join(root, "release"), plain)
				return err
			},
			done: func(root string) bool {
				parts := crashParts(t, root)
				if parts == 0 || len(surely(owner(root).Spent()).Entries) < parts {
					t.Error("the release or its entry in the ledger is lost")
				}
				return parts == 2
			},
		})
	})
}
