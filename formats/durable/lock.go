package durable

import (
	"context"
	"fmt"
	"time"

	"github.com/gofrs/flock"
)

// Lock waits until this caller alone holds the lock file at path. The system
// frees the lock if the process dies. The file stays, since removing it would
// let two callers lock two different files.
func Lock(ctx context.Context, path string) (unlock func(), err error) {
	const retry = 20 * time.Millisecond // too short to notice, and too long to cost anything
	lock := flock.New(path)
	if _, err := lock.TryLockContext(ctx, retry); err != nil {
		return nil, fmt.Errorf("cannot lock %s (its folder must be yours to write): %w", path, err)
	}
	return func() { lock.Close() }, nil
}
