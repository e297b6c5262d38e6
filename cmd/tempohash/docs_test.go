package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/generate"
)

func pages(t *testing.T) map[string]string {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join(root, "docs/*.md"))
	texts := map[string]string{}
	for _, path := range append(paths, filepath.Join(root, "README.md")) {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		texts[path] = strings.ReplaceAll(string(text), "\r\n", "\n")
	}
	return texts
}

// writeSampleEvents writes the events.csv of the docs: 30 days, in seconds.
func writeSampleEvents(t *testing.T, path string) {
	t.Helper()
	events, err := generate.Events(generate.Params{Model: generate.Turnover, Nodes: 600, Events: 6000, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	text := []byte("source,target,time\n")
	for e := range events {
		text = fmt.Appendf(text, "%d,%d,%d\n", e.Source, e.Target, min(e.Time*10, 30*86400))
	}
	if err := os.WriteFile(path, text, 0o600); err != nil {
		t.Fatal(err)
	}
}

// A page's blocks that are marked sh run in order, in one folder.
func TestCommandsInTheDocsWork(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil || testing.Short() {
		t.Skip("skipped: it needs bash, and takes too long for -short")
	}
	for path, text := range pages(t) {
		script := "set -euxo pipefail\n"
		blocks := regexp.MustCompile("(?ms)^```sh\n(.*?)^```").FindAllStringSubmatch(text, -1)
		for _, block := range blocks {
			script += block[1]
		}
		if len(blocks) == 0 {
			continue
		}
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			shell := exec.CommandContext(t.Context(), "bash", "-c", script) // TestMain has put tempohash on the PATH
			shell.Dir = t.TempDir()
			writeSampleEvents(t, filepath.Join(shell.Dir, "events.csv"))
			if out, err := shell.CombinedOutput(); err != nil {
				t.Errorf("%v\n%s", err, out[max(0, len(out)-3000):])
			}
		})
	}
}

func TestLinksInTheDocsLeadSomewhere(t *testing.T) {
	texts := pages(t)
	for path, text := range texts {
		for _, link := range regexp.MustCompile(`\]\(([^):#]+)[^):]*\)`).FindAllStringSubmatch(text, -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(path), link[1])); err != nil {
				t.Errorf("%s links to %s: %v", path, link[1], err)
			}
		}
		if name := filepath.Base(path); name != "README.md" && !strings.Contains(texts[filepath.Join(root, "README.md")], "docs/"+name) {
			t.Errorf("the README does not list %s", name)
		}
	}
}

func TestEveryCommandHasAnExampleThatParses(t *testing.T) {
	newRoot := func() *cobra.Command {
		return (&app{stdout: io.Discard, stderr: io.Discard}).rootCommand(func(context.Context, string) error { return nil })
	}
	var check func(*cobra.Command)
	check = func(cmd *cobra.Command) {
		if cmd.Example == "" {
			t.Errorf("%s has no example", cmd.CommandPath())
		}
		for _, example := range regexp.MustCompile(`tempohash ([^|>)\n]*)`).FindAllStringSubmatch(cmd.Example, -1) {
			found, args, err := newRoot().Find(strings.Fields(example[1]))
			if err == nil {
				err = found.ParseFlags(args)
			}
			if err != nil || found.ValidateArgs(found.Flags().Args()) != nil || found.ValidateRequiredFlags() != nil {
				t.Errorf("%q is not a valid command: %v", example[0], err)
			}
		}
		for _, sub := range cmd.Commands() {
			check(sub)
		}
	}
	check(newRoot())
}
