package main

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/generate"
)

// pages returns the text of every Markdown file, by its path from the top of the checkout.
func pages(t *testing.T) map[string]string {
	t.Helper()
	texts, checkout := map[string]string{}, os.DirFS(root)
	err := fs.WalkDir(checkout, ".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (entry.Name() == ".git" || entry.Name() == ".dist"):
			return fs.SkipDir
		case filepath.Ext(path) != ".md":
			return nil
		}
		text, err := fs.ReadFile(checkout, path)
		texts[path] = strings.ReplaceAll(string(text), "\r\n", "\n")
		return err
	})
	if err != nil || texts["README.md"] == "" {
		t.Fatalf("found %d pages: %v", len(texts), err)
	}
	return texts
}

// writeSampleEvents writes 30 days of events twice: as events.csv in seconds, and as the
// contacts.csv of the owner's guide, in dates.
func writeSampleEvents(t *testing.T, dir string) {
	t.Helper()
	events, err := generate.Events(generate.Params{Model: generate.Turnover, Nodes: 600, Events: 6000, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	march := time.Date(2024, time.March, 1, 0, 0, 0, 0, time.UTC)
	numbers, dates := []byte("source,target,time\n"), []byte("from,to,time\n")
	for e := range events {
		seconds := min(e.Time*10, 30*86400)
		numbers = fmt.Appendf(numbers, "%d,%d,%d\n", e.Source, e.Target, seconds)
		dates = fmt.Appendf(dates, "P%04d,P%04d,%s\n", e.Source, e.Target, march.Add(time.Duration(seconds)*time.Second).Format(time.DateTime))
	}
	for name, text := range map[string][]byte{"events.csv": numbers, "contacts.csv": dates} {
		if err := os.WriteFile(filepath.Join(dir, name), text, 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

// afterwards has shell commands that check what a page says of its own commands.
var afterwards = map[string]string{
	"README.md": `tempohash budget --key study.key --json | grep '"unbounded": *false'`,
	"docs/owner.md": `
		grep 'Within the limit' audit.html
		ls release study.key.pub study.key.ledger study.key.anchor
		grep ^P0040, named.csv`,
	"docs/researcher.md": `
		tempohash analyze release | grep 'on average (90% interval)'
		grep 'For a methods section' spread.html`,
	"docs/audit.md": `
		sh gate.sh exact events.csv trusted.key && exit 1 || test $? = 3
		sh gate.sh private missing.csv study.key && exit 1 || test $? = 1
		test "$(ls outbox)" = private
		tempohash verify outbox/private --signer study.key.pub`,
}

// A page's blocks that are marked sh run in order, in one folder. One that starts with #!
// is saved instead, under the name that its second line starts with.
func TestCommandsInTheDocsWork(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil || testing.Short() {
		t.Skip("skipped: it needs bash, and takes too long for -short")
	}
	texts := pages(t)
	for path := range afterwards {
		if texts[path] == "" {
			t.Errorf("%s is missing", path)
		}
	}
	for path, text := range texts {
		blocks := regexp.MustCompile("(?ms)^```sh\n((?:#![^\n]*\n# (\\S+))?.*?)^```").FindAllStringSubmatch(text, -1)
		if len(blocks) == 0 && afterwards[path] == "" {
			continue
		}
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			dir, script := t.TempDir(), "set -euxo pipefail\n"
			writeSampleEvents(t, dir)
			for _, block := range blocks {
				if name := block[2]; name == "" {
					script += block[1]
				} else if err := os.WriteFile(filepath.Join(dir, name), []byte(block[1]), 0o600); err != nil {
					t.Fatal(err)
				}
			}
			shell := exec.CommandContext(t.Context(), "bash", "-c", script+afterwards[path]) // TestMain has put tempohash on the PATH
			shell.Dir = dir
			if out, err := shell.CombinedOutput(); err != nil {
				t.Errorf("%v\n%s", err, out[max(0, len(out)-3000):])
			}
		})
	}
}

// prose returns a page without its blocks of code.
func prose(text string) string {
	return regexp.MustCompile("(?ms)^```.*?^```").ReplaceAllString(text, "")
}

// anchors returns the names that GitHub gives to a page's headings.
func anchors(text string) (names []string) {
	punctuation := regexp.MustCompile(`[^\pL\pN _-]`)
	for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)`).FindAllStringSubmatch(prose(text), -1) {
		names = append(names, strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(heading[1]), ""), " ", "-"))
	}
	return names
}

func TestLinksInTheDocsLeadSomewhere(t *testing.T) {
	texts := pages(t)
	for path, text := range texts {
		for _, link := range regexp.MustCompile(`\]\(([^):]+)\)`).FindAllStringSubmatch(prose(text), -1) {
			file, anchor, hasAnchor := strings.Cut(link[1], "#")
			target := path
			if file != "" {
				target = filepath.ToSlash(filepath.Join(filepath.Dir(path), file))
			}
			if _, err := os.Stat(filepath.Join(root, target)); err != nil {
				t.Errorf("%s links to %s: %v", path, link[1], err)
			} else if hasAnchor && !slices.Contains(anchors(texts[target]), anchor) {
				t.Errorf("%s links to %s, which is no heading", path, link[1])
			}
		}
		if strings.HasPrefix(path, "docs/") && !strings.Contains(texts["README.md"], "("+path+")") {
			t.Errorf("the README does not list %s", path)
		}
	}
}

func newRoot() *cobra.Command {
	return (&app{stdout: io.Discard, stderr: io.Discard}).rootCommand(func(context.Context, string) error { return nil })
}

// foreignFlags are the flags of other programs that a page may name.
var foreignFlags = map[string]string{
	// age
	"docs/owner.md": "armor decrypt",
	// tempohash-beam, Beam itself, Prism and unshare
	"docs/scaling.md": `shards runner endpoint environment_type environment_config worker_binary parallelism project region
		staging_location num_workers autoscaling_algorithm number_of_worker_harness_threads job_port serve_http net`,
}

func hasFlag(cmd *cobra.Command, name string) bool {
	return name == "help" || name == "version" || cmd.Flag(name) != nil // cobra adds those two as it runs
}

func anyHasFlag(cmd *cobra.Command, name string) bool {
	return hasFlag(cmd, name) || slices.ContainsFunc(cmd.Commands(), func(sub *cobra.Command) bool { return anyHasFlag(sub, name) })
}

func TestFlagsInTheDocsExist(t *testing.T) {
	flags := regexp.MustCompile(`\B--([a-z][\w-]*)`)
	// A command is a line or a span of code, and may leave out the program's name.
	commands := regexp.MustCompile("(?:tempohash |`)([a-z]+ [^`|\n]*)")
	top := newRoot()
	for path, text := range pages(t) {
		for _, flag := range flags.FindAllStringSubmatch(text, -1) {
			if !anyHasFlag(top, flag[1]) && !slices.Contains(strings.Fields(foreignFlags[path]), flag[1]) {
				t.Errorf("%s names %s, which no command has", path, flag[0])
			}
		}
		text = strings.NewReplacer("\\\n", "", "`tempohash ", "`").Replace(text)
		for _, line := range commands.FindAllStringSubmatch(text, -1) {
			cmd, _, err := top.Find(strings.Fields(line[1]))
			if err != nil || cmd == top {
				continue // it is prose, or another program
			}
			for _, flag := range flags.FindAllStringSubmatch(line[1], -1) {
				if !hasFlag(cmd, flag[1]) {
					t.Errorf("%s gives %s to %s, which does not have it", path, flag[0], cmd.CommandPath())
				}
			}
		}
	}
}

func TestEveryCommandHasAnExampleThatParses(t *testing.T) {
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
