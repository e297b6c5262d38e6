// Package help lays out a command's --help, with its flags grouped by topic.
package help

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// Ungrouped heads the flags that no topic names, so that the help never hides one.
const Ungrouped = "Other flags"

// A Topic is a heading, and the names of the flags under it with spaces between them.
type Topic struct{ title, flags string }

// On returns a topic of one command.
func On(title, flags string) Topic { return Topic{title, flags} }

// Common returns the topic that comes first: the flags that most runs need.
func Common(flags string) Topic { return Topic{"Common flags", flags} }

// The topics that several commands share. A command need not have all of a topic's flags.
var (
	Paths   = On("Which paths count", "directed in max-wait ties from to")
	Results = On("Results", "top members sizes distribution report figure")
	Spread  = On("How fast, and how likely", "curve curve-points transmission runs seed outbreak")
	Keys    = On("Keys", "key passphrase-file ledger signer identity identity-passphrase-file")
	Columns = On("Columns of the events", "source target time time-format time-unit")
	Kinds   = On("Other kinds of event", "end duration arrival group two-mode")
	Files   = On("Reading IDs and untidy files", "split nobody fold-case skip-bad-rows header delimiter quotes encoding sheet")

	everywhere = On("For every command", "json threads memory help")
)

// Arrange has the help list a command's flags in the order of the topics. A flag
// stands under the first topic that names it.
func Arrange(cmd *cobra.Command, topics ...Topic) {
	cmd.SetUsageFunc(func(cmd *cobra.Command) error {
		var out strings.Builder
		writeHead(&out, cmd)
		writeFlags(&out, cmd, append(topics, everywhere))
		_, err := io.WriteString(cmd.OutOrStderr(), out.String())
		return err
	})
}

func writeHead(w io.Writer, cmd *cobra.Command) {
	fmt.Fprintf(w, "Usage:\n  %s\n", cmd.UseLine())
	if cmd.HasExample() {
		fmt.Fprintf(w, "\nExamples:\n%s\n", cmd.Example)
	}
	if cmd.HasAvailableSubCommands() {
		fmt.Fprint(w, "\nCommands, each with a --help of its own:\n")
	}
	for _, sub := range cmd.Commands() {
		fmt.Fprintf(w, "  %s   %s\n", sub.CommandPath(), sub.Short)
	}
}

// alignGreek makes up for pflag, which pads by bytes, and so one space too few after these letters.
var alignGreek = strings.NewReplacer(" ε   ", " ε    ", " δ   ", " δ    ")

func writeFlags(w io.Writer, cmd *cobra.Command, topics []Topic) {
	var all []string
	cmd.Flags().VisitAll(func(flag *pflag.Flag) { all = append(all, flag.Name) })
	listed := map[string]bool{}
	for _, topic := range append(topics, On(Ungrouped, strings.Join(all, " "))) {
		group := pflag.NewFlagSet(topic.title, pflag.ContinueOnError)
		group.SortFlags = false
		for name := range strings.FieldsSeq(topic.flags) {
			if flag := cmd.Flags().Lookup(name); flag != nil && !listed[name] {
				group.AddFlag(flag)
				listed[name] = true
			}
		}
		if group.HasAvailableFlags() {
			fmt.Fprintf(w, "\n%s:\n%s", topic.title, alignGreek.Replace(group.FlagUsages()))
		}
	}
}
