// Command tempohash publishes temporal networks as hashed Parquet files, computes
// out-components on them, and audits what they leak. Run it with --help.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/privacy"
	"github.com/tempohash/tempohash/publisher"
)

// The exit codes, other than 0 for done.
const (
	exitFailed = 1
	exitUsage  = 2
	exitAudit  = 3
)

// grace is how long a command has to tidy up once it is told to stop. Ending it
// then is safe, since every write survives a kill.
const grace = time.Second

// An exitError carries an exit code other than exitFailed.
type exitError struct {
	code int
	error
}

func usageError(format string, args ...any) error {
	return exitError{exitUsage, fmt.Errorf(format, args...)}
}

func main() {
	ctx, cancel := context.WithCancelCause(context.Background())
	a := &app{stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr, cancel: cancel}
	signals, finished := make(chan os.Signal, 1), make(chan error, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		<-signals
		cancel(errors.New("interrupted"))
	}()
	go func() { finished <- a.run(ctx, os.Args[1:]) }()

	var err error
	select {
	case err = <-finished:
	case <-ctx.Done():
		select {
		case err = <-finished:
		case <-time.After(grace):
			err = ctx.Err()
		}
	}
	if err != nil {
		if ctx.Err() != nil {
			err = context.Cause(ctx)
		}
		a.restoreTerminal()
		a.notice("tempohash: %v", err)
		os.Exit(exitCode(err))
	}
}

func exitCode(err error) int {
	if exit, ok := errors.AsType[exitError](err); ok {
		return exit.code
	}
	for _, usage := range []error{formats.ErrOption, consumer.ErrOption, publisher.ErrOption, privacy.ErrParams} {
		if errors.Is(err, usage) {
			return exitUsage
		}
	}
	return exitFailed
}
