package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/console"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/exit"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/flagset"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/input"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/limits"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/results"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/timecheck"
	"github.com/tempohash/tempohash/formats"
)

// version is set when an archive is built. Otherwise the module's version serves.
var version string

// An app is one run of the command: its streams, and the flags that all commands share.
type app struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	cancel         context.CancelCauseFunc

	console   console.Console
	resources formats.Resources
	times     timecheck.Times
}

func (a *app) reader() input.Reader {
	return input.Reader{Console: &a.console, Times: &a.times, Resources: a.resources}
}

// writer must be made after the events are read, which tell what their times are.
func (a *app) writer() results.Writer {
	return results.Writer{Console: &a.console, Clues: a.times.Clues(), Version: buildVersion()}
}

func (a *app) run(ctx context.Context, args []string) error {
	started := false // any error before then is about usage
	root := a.rootCommand(func(ctx context.Context, memory string) (err error) {
		started = true
		a.resources, err = limits.Apply(ctx, a.resources.Threads, memory, a.cancel)
		a.console.WatchProgress(&a.resources)
		return err
	})
	root.SetArgs(args)
	defer a.console.Close()
	cmd, err := root.ExecuteContextC(ctx)
	if err != nil && !started {
		return exit.Usage("%w\nRun '%s --help' for usage", err, cmd.CommandPath())
	}
	return err
}

// rootCommand calls start once a command's flags and arguments are in order.
func (a *app) rootCommand(start func(ctx context.Context, memory string) error) *cobra.Command {
	a.console.Stdin, a.console.Stdout, a.console.Stderr = a.stdin, a.stdout, a.stderr
	var memory string
	root := &cobra.Command{
		Use:   "tempohash",
		Short: "Publish temporal networks as hashed files, and measure how far things can spread in them",
		Long: `tempohash measures how far something could spread through a temporal network,
also for researchers who may not see the data.

Exit codes: 0 done, 1 failed, 2 wrong usage, 3 audit limit exceeded.`,
		Example: `  tempohash demo
  tempohash reach events.csv`,
		Version:       buildVersion(),
		SilenceErrors: true,
		SilenceUsage:  true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error {
			if err := cmd.ValidateRequiredFlags(); err != nil {
				return err
			}
			if err := cmd.ValidateFlagGroups(); err != nil {
				return err
			}
			if err := flagset.TakeTimes(cmd, &a.times); err != nil {
				return err
			}
			return start(cmd.Context(), memory)
		},
	}
	flags := root.PersistentFlags()
	flags.BoolVar(&a.console.JSON, "json", false, "print the summary as one JSON object")
	flags.IntVar(&a.resources.Threads, "threads", 0, "use at most `N` cores (default all)")
	flags.StringVar(&memory, "memory", "", "use at most `SIZE` of memory, such as 1GB; more events go to private scratch files")
	for _, group := range []struct {
		title    string
		commands []*cobra.Command
	}{
		{"For the data owner:", []*cobra.Command{a.keygenCommand(), a.publishCommand(), a.auditCommand(), a.budgetCommand(), a.resolveCommand(), a.evaluateCommand()}},
		{"For the researcher:", []*cobra.Command{a.verifyCommand(), a.analyzeCommand(), a.mergeCommand()}},
		{"For anyone:", []*cobra.Command{a.demoCommand(), a.reachCommand(), a.traceCommand(), a.generateCommand()}},
	} {
		root.AddGroup(&cobra.Group{ID: group.title, Title: group.title})
		for _, command := range group.commands {
			command.GroupID = group.title
			root.AddCommand(command)
		}
	}
	root.SetFlagErrorFunc(explainFlagError)
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.InitDefaultCompletionCmd()
	addCompletionExamples(root)
	return root
}

// recordedFlags are the flags of publish that a release records, and releaseReaders the commands
// that take them from there.
var (
	recordedFlags  = []string{"directed", "tick", "epsilon", "delta", "protect", "mechanism", "minimal", "hashes", "supernodes"}
	releaseReaders = []string{"analyze", "audit", "resolve", "verify"}
)

func explainFlagError(cmd *cobra.Command, err error) error {
	if what, _, found := strings.Cut(err.Error(), "strconv."); found {
		return errors.New(what + "give a plain number")
	}
	name, unknown := strings.CutPrefix(err.Error(), "unknown flag: --")
	if unknown && slices.Contains(recordedFlags, name) && slices.Contains(releaseReaders, cmd.Name()) {
		return fmt.Errorf("%w. It belongs to publish, and %s takes it from the release: leave it out", err, cmd.Name())
	}
	return err
}

func addCompletionExamples(root *cobra.Command) {
	if completion, _, err := root.Find([]string{"completion"}); err == nil {
		completion.Example = "  source <(tempohash completion bash)"
		for _, shell := range completion.Commands() {
			shell.Example = "  " + shell.CommandPath() + " > tempohash." + shell.Name()
		}
	}
}

func buildVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok && version == "" {
		return info.Main.Version
	}
	return version
}
