package main

import (
	"context"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/help"
)

// ourCommands returns the commands at any depth, without those that cobra adds.
func ourCommands() (all []*cobra.Command) {
	for _, cmd := range new(app).rootCommand(func(context.Context, string) error { return nil }).Commands() {
		if cmd.GroupID != "" {
			all = append(append(all, cmd), cmd.Commands()...)
		}
	}
	return all
}

func TestEveryFlagStandsOnceUnderATopic(t *testing.T) {
	for _, cmd := range ourCommands() {
		var out strings.Builder
		cmd.SetOut(&out)
		cmd.InitDefaultHelpFlag()
		if err := cmd.Help(); err != nil {
			t.Fatal(err)
		}
		text := out.String()
		if _, loose, found := strings.Cut(text, help.Ungrouped); found || !strings.Contains(text, "\nCommon flags:\n") {
			t.Errorf("%s must give help.Arrange its common flags, and a topic for every other%s", cmd.CommandPath(), loose)
		}
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			if n := len(regexp.MustCompile(`(?m)^  (-., |    )--`+flag.Name+` `).FindAllString(text, -1)); n != 1 {
				t.Errorf("%s lists --%s %d times", cmd.CommandPath(), flag.Name, n)
			}
		})
	}
}
