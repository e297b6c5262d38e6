package main

import (
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/evaluate"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/evaluateview"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/exit"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/flagset"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/help"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/output"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/timecheck"
	"github.com/tempohash/tempohash/consumer"
	"github.com/tempohash/tempohash/formats"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/privacy"
	"github.com/tempohash/tempohash/publisher"
)

// maxRepeats bounds --prefixes and --runs. More is likelier a slip than a wish to wait for days.
const maxRepeats = 1000

type evaluateFlags struct {
	plan                                                        evaluate.Plan
	hashes                                                      []int
	supernodes, ticks, epsilons, units, fusions, methods, waits []string
	noise                                                       publisher.Noise
	noAudit, minimal                                            bool
	report                                                      string
}

func (a *app) evaluateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "evaluate EVENTS...",
		Short: "Measure accuracy, cost and leakage against the exact answer, to choose parameters",
		Long: `Publish, analyse and audit the events for every combination of the listed
parameters, and compare with the exact matrix. Nothing is kept and no budget is spent.
The figures come from the raw events: they are private, and choosing by them leaks too.`,
		Example: `  tempohash evaluate events.csv --hashes 1,5 --epsilon none,1,4 --report choice.html
  tempohash evaluate events.csv --epsilon 1,4 --protect pair,person --fusion joint
  tempohash evaluate events.csv --minimal --epsilon none,1 --fusion joint
  tempohash evaluate events.csv --method eventgraph,hll --prefixes 10
  tempohash evaluate events.csv --epsilon 1 --tick 1m --max-wait none,1d,1h --fusion joint --runs 5`,
		Args: flagset.Needs(1, -1, "files of events, or - for standard input"),
	}
	f, reading, flags := new(evaluateFlags), flagset.Reading(cmd), cmd.Flags()
	flags.IntSliceVar(&f.hashes, "hashes", []int{5}, "a `LIST` of K")
	flags.StringSliceVar(&f.supernodes, "supernodes", []string{"0.3"}, "a `LIST` of shares or counts of super-nodes")
	flags.StringSliceVar(&f.ticks, "tick", []string{flagset.None}, "a `LIST` of ticks")
	flags.StringSliceVar(&f.epsilons, "epsilon", []string{flagset.None}, "a `LIST` of ε")
	flags.BoolVar(&f.minimal, "minimal", false, "measure a minimal release too, for each K and number of super-nodes")
	flags.StringSliceVar(&f.fusions, "fusion", []string{string(consumer.Joint), string(consumer.Intersect)}, "a `LIST` of fusions")
	flags.StringSliceVar(&f.methods, "method", nil, "a `LIST` of methods of reach; with no list of release parameters, only these are measured")
	flags.StringSliceVar(&f.waits, "max-wait", []string{flagset.None}, "a `LIST` of waiting limits, such as none,1d,1h; a release then needs --tick")
	flags.StringVar(&f.noise.Mechanism, "mechanism", privacy.Synthetic, "the noise: `synthetic|select`")
	flags.StringSliceVar(&f.units, "protect", nil, "a `LIST` of what the synthetic mechanism hides: pair,person shows what the stronger promise costs (default pair)")
	flags.Float64Var(&f.noise.Delta, "delta", 0, "the `δ` of --mechanism select")
	flagset.Time(cmd, &f.plan.From, "from", "the first `TIME` of the window (default the first event's)")
	flagset.Time(cmd, &f.plan.To, "to", "the last `TIME` of the window (default the last event's)")
	flags.BoolVar(&f.plan.Directed, "directed", false, "an event leads only from its source to its target")
	flags.IntVar(&f.plan.Prefixes, "prefixes", 1, "measure `N` growing shares of the events: 10 gives the first 10%, 20%, ...")
	flags.IntVar(&f.plan.Runs, "runs", 1, "give the median of `N` runs")
	flags.Float64Var(&f.plan.TailPercent, "tail", 10, "the `PERCENT` of the nodes, by size, that make up the tail")
	flags.BoolVar(&f.noAudit, "no-audit", false, "do not measure leakage")
	flags.StringVar(&f.report, "report", "", "write a page with the plot of accuracy against leakage to this HTML `FILE`")
	help.Arrange(cmd, help.Common("epsilon protect directed report"),
		help.On("Releases to compare", "hashes supernodes tick minimal fusion mechanism delta"), help.Paths,
		help.On("What to measure", "method prefixes runs tail no-audit"), help.Columns, help.Kinds, help.Files)
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		if err := f.complete(cmd, paths); err != nil {
			return err
		}
		network, err := a.reader().Window(cmd.Context(), paths, reading, f.plan.From, f.plan.To)
		if err != nil {
			return err
		}
		defer network.Close()
		f.plan.Resources = a.resources
		rows, err := evaluate.Run(cmd.Context(), network, f.plan)
		if err != nil {
			return err
		}
		if f.report != "" {
			if err := output.Write(cmd.Context(), &a.console, f.report, output.Private, evaluateview.Page(rows, f.plan, buildVersion()).Write); err != nil {
				return err
			}
		}
		return a.console.Print(map[string]any{"private": true, "runs": f.plan.Runs, "tail_percent": f.plan.TailPercent, "rows": rows},
			func(w io.Writer) { evaluateview.WriteText(w, rows, f.plan) })
	}
	return cmd
}

// complete checks the flags, and fills in the plan.
func (f *evaluateFlags) complete(cmd *cobra.Command, paths []string) (err error) {
	given := cmd.Flags().Changed
	switch p := f.plan; {
	case p.Prefixes < 1 || p.Prefixes > maxRepeats || p.Runs < 1 || p.Runs > maxRepeats:
		return exit.Usage("--prefixes and --runs are from 1 to %d", maxRepeats)
	case !(p.TailPercent > 0 && p.TailPercent <= 100):
		return exit.Usage("--tail is a percentage above 0, such as 10")
	case (given("mechanism") || given("delta") || given("protect")) && !given("epsilon"):
		return exit.Usage("--mechanism, --protect and --delta belong to a release with noise: give --epsilon too")
	}
	for _, name := range f.methods {
		if err := (consumer.ReachOptions{Method: consumer.Method(name), Directed: f.plan.Directed}).Check(); err != nil {
			return err
		}
		if method := consumer.Method(name); method != consumer.Matrix {
			f.plan.Methods = append(f.plan.Methods, method)
		}
	}
	for _, name := range f.fusions {
		fusion := consumer.Fusion(name)
		if f.plan.Fusions = append(f.plan.Fusions, fusion); fusion != consumer.Joint && fusion != consumer.Intersect {
			return exit.Usage("--fusion lists joint and intersect")
		}
	}
	if !given("method") || slices.ContainsFunc([]string{"hashes", "supernodes", "tick", "epsilon", "fusion", "minimal"}, given) {
		if f.plan.Releases, err = f.releases(); err != nil {
			return err
		}
	}
	if err := f.parseWaits(); err != nil {
		return err
	}
	if err := timecheck.CheckOrder(f.plan.From, f.plan.To); err != nil {
		return err
	}
	f.plan.Audit = !f.noAudit
	return output.CheckReport(f.report, paths...)
}

func (f *evaluateFlags) parseWaits() error {
	if len(f.waits) == 0 {
		return exit.Usage("a list is empty: give it a value, or leave the flag out")
	}
	if f.minimal && !slices.Contains(f.waits, flagset.None) {
		return exit.Usage("a minimal release cannot answer under a waiting limit: add none to --max-wait, or leave out --minimal")
	}
	for _, text := range f.waits {
		if text == flagset.None {
			f.plan.Waits = append(f.plan.Waits, nil)
			continue
		}
		wait, err := formats.ParseDuration(text)
		if err != nil {
			return exit.Usage("--max-wait lists lengths such as 1h, or none")
		}
		if slices.ContainsFunc(f.plan.Releases, func(o publisher.Options) bool { return o.Tick == formats.Time{} && !o.Minimal }) {
			return exit.Usage("a release without a tick keeps only the order of times, so --max-wait has no meaning: give --tick, without none")
		}
		f.plan.Waits = append(f.plan.Waits, &wait)
	}
	return nil
}

// releases returns every combination of the lists.
func (f *evaluateFlags) releases() (all []publisher.Options, err error) {
	for _, epsilon := range f.epsilons {
		for _, tick := range f.ticks {
			for _, supernodes := range f.supernodes {
				for _, hashes := range f.hashes {
					options, err := f.release(hashes, supernodes, tick, epsilon)
					if err != nil {
						return nil, err
					}
					each, err := f.forEachUnit(options)
					if err != nil {
						return nil, err
					}
					all = append(all, each...)
				}
			}
		}
	}
	if len(all) == 0 || len(f.fusions) == 0 {
		return nil, exit.Usage("a list is empty: give it a value, or leave the flag out")
	}
	if f.minimal {
		for _, supernodes := range f.supernodes {
			for _, hashes := range f.hashes {
				options, _ := f.release(hashes, supernodes, flagset.None, flagset.None) // they were checked above
				options.Minimal = true
				all = append(all, options)
			}
		}
	}
	return all, nil
}

func (f *evaluateFlags) release(hashes int, supernodes, tick, epsilon string) (options publisher.Options, err error) {
	if options.Hashes = hashes; hashes < 1 {
		return options, exit.Usage("--hashes is from 1 to %d", release.MaxHashes)
	}
	if options.Supernodes, options.SupernodeShare, err = flagset.ParseSupernodes(supernodes); err != nil {
		return options, err
	}
	if tick != flagset.None {
		if options.Tick, err = formats.ParseDuration(tick); err != nil || !(formats.Time{}).Before(options.Tick) {
			return options, exit.Usage("--tick lists lengths such as 1h, or none")
		}
	}
	if epsilon != flagset.None {
		noise := f.noise
		noise.From, noise.To = new(formats.Time), new(formats.Time) // each prefix sets its own
		if noise.Epsilon, err = strconv.ParseFloat(epsilon, 64); err != nil {
			noise.Epsilon = math.NaN() // so that Check says what to give
		}
		options.Noise = &noise
	}
	return options, nil
}

// forEachUnit returns a release with noise once for each value of --protect, and checks them.
func (f *evaluateFlags) forEachUnit(options publisher.Options) (each []publisher.Options, err error) {
	if options.Noise == nil || len(f.units) == 0 {
		return []publisher.Options{options}, options.Check()
	}
	for _, name := range f.units {
		options.Noise = new(*options.Noise)
		if options.Noise.Unit, err = flagset.ParseUnit(name); err != nil {
			return nil, err
		}
		if err := options.Check(); err != nil {
			return nil, err
		}
		each = append(each, options)
	}
	return each, nil
}
