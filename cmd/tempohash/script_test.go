package main

import (
	"context"
	"errors"
	"log"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/tempohash/tempohash/formats"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"tempohash": main, "scan-only": scanOnly, "write-age-keys": writeAgeKeys, "age-plugin-token": tokenPlugin})
}

// scanOnly reads events and drops them, which benchmarks take as the time to read a file.
func scanOnly() {
	_, err := formats.Scan(context.Background(), os.Args[1:], formats.ReadOptions{}, func([]formats.Event, []string) error { return nil })
	if err != nil {
		log.Fatal(err)
	}
}

// TestScripts runs the command as a user would, by the scripts in testdata/script.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Setup: func(env *testscript.Env) error {
			env.Setenv("GORACE", "atexit_sleep_ms=0") // else each process lingers for a second
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "capture": capture},
	})
}

// capture is "capture NAME PATTERN": it sets a variable to the pattern's first group in stdout.
func capture(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) != 2 {
		ts.Fatalf("usage: capture NAME PATTERN")
	}
	match := regexp.MustCompile(args[1]).FindStringSubmatch(ts.ReadFile("stdout"))
	if len(match) < 2 {
		ts.Fatalf("stdout has no match")
	}
	ts.Setenv(args[0], match[1])
}

// exits is "exits CODE PROGRAM ARG...": the program must end with that code.
func exits(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: exits CODE PROGRAM ARG...")
	}
	code := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		code = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}
