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

	"github.com/tempohash/tempohash/cmd/tempohash/internal/exit"
)

// grace is how long a command has to tidy up once it is told to stop. Ending it
// then is safe, since every write survives a kill.
const grace = time.Second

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
		a.console.Close()
		fmt.Fprintln(os.Stderr, "tempohash:", err)
		os.Exit(exit.Code(err))
	}
}
