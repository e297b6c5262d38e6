package main

import (
	"context"
	"errors"
	"io"
	"runtime/debug"
	"strings"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/formats"
)

// version is set when an archive is built. Otherwise the module's version serves.
var version string

// An app is one run of the command: its streams, and the flags that all commands share.
type app struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	cancel         context.CancelCauseFunc

	json      bool
	resources formats.Resources
	progress  progress
	warnings  warningLog
	times     givenTimes
	restore   atomic.Pointer[func()] // undoes a passphrase prompt
}

func (a *app) run(ctx context.Context, args []string) error {
	started := false // any error before then is about usage
	root := a.rootCommand(func(ctx context.Context, memory string) error {
		started = true
		return a.limit(ctx, memory)
	})
	root.SetArgs(args)
	defer a.progress.clear()
	cmd, err := root.ExecuteContextC(ctx)
	if err != nil && !started {
		return usageError("%w\nRun '%s --help' for usage", err, cmd.CommandPath())
	}
	return err
}

// rootCommand calls start once a command's flags and arguments are in order.
func (a *app) rootCommand(start func(ctx context.Context, memory string) error) *cobra.Command {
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
			if err := a.times.take(cmd); err != nil {
				return err
			}
			return start(cmd.Context(), memory)
		},
	}
	flags := root.PersistentFlags()
	flags.BoolVar(&a.json, "json", false, "print the summary as one JSON object")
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
	root.SetFlagErrorFunc(func(_ *cobra.Command, err error) error {
		if what, _, found := strings.Cut(err.Error(), "strconv."); found {
			return errors.New(what + "give a plain number")
		}
		return err
	})
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.InitDefaultCompletionCmd()
	addCompletionExamples(root)
	return root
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

// needs returns a check that a command has from least to most arguments, where a
// most below zero means any number. what says what they are.
func needs(least, most int, what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least || most >= 0 && len(args) > most {
			return usageError("%s takes %s", cmd.Name(), what)
		}
		return nil
	}
}

func require(cmd *cobra.Command, flags ...string) {
	for _, flag := range flags {
		cobra.CheckErr(cmd.MarkFlagRequired(flag)) // fails only for a flag that was never defined
	}
}

// choices offers a flag's values to shell completion.
func choices(cmd *cobra.Command, flag string, values ...string) {
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)))
}
