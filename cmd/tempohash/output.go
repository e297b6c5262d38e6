package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/tempohash/tempohash/cmd/internal/cli"
	"github.com/tempohash/tempohash/formats/durable"
	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/formats/sizes"
)

// notice prints a line on stderr.
func (a *app) notice(format string, args ...any) {
	a.progress.clear()
	fmt.Fprintf(a.stderr, format+"\n", args...)
}

// print writes a command's summary to stdout: with --json value, which is an
// object, and the warnings; else what text writes.
func (a *app) print(value any, text func(w io.Writer)) error {
	a.progress.clear()
	var out bytes.Buffer
	if a.json {
		object, err := json.Marshal(value)
		if err == nil {
			object, err = a.warnings.addTo(object)
		}
		if err != nil {
			return err
		}
		out.Write(append(object, '\n'))
	} else {
		text(&out)
	}
	_, err := a.stdout.Write(out.Bytes())
	return err
}

// shown keeps text from the data from acting on a terminal.
func shown(text string) string {
	if strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsGraphic(r) || r == unicode.ReplacementChar }) {
		return strconv.QuoteToGraphic(text)
	}
	return text
}

// checkOutput finds, before any work, an output that cannot be written or that
// would replace one of the inputs.
func checkOutput(path string, inputs ...string) error {
	if path == "" || path == "-" {
		return nil
	}
	if strings.HasPrefix(path, "--") {
		return usageError("%s looks like a flag: give the output's name first, or write ./%[1]s", shown(path))
	}
	if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
		return fmt.Errorf("cannot write %s: make its folder first", path)
	}
	output, err := os.Stat(path)
	if err != nil {
		return nil
	}
	if what := irreplaceable(path, output); what != "" {
		return usageError("%s is %s, and would be lost: choose another name for the output", path, what)
	}
	for _, name := range inputs {
		if input, err := os.Stat(name); err == nil && output.Mode().IsRegular() && os.SameFile(input, output) {
			return usageError("%s is an input too, and would be lost: choose another name for the output", path)
		}
	}
	return nil
}

// irreplaceable says what a file is, if no output should ever take its place.
func irreplaceable(path string, info fs.FileInfo) string {
	if !info.Mode().IsRegular() {
		return ""
	}
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	head, _ := io.ReadAll(io.LimitReader(file, 256)) // what cannot be read is not recognised
	for mark, what := range map[string]string{
		"-SECRET-KEY-": "a key", "BEGIN AGE ENCRYPTED FILE": "a key", " PRIVATE KEY-----": "a key", "untrusted comment: ": "a key or a signature",
		`"key_id"`: "a ledger", `"tempohash-release"`: "a release's manifest", "\n-> scrypt ": "a key", "AGE-PLUGIN-": "a key",
	} {
		if bytes.Contains(head, []byte(mark)) {
			return what
		}
	}
	for _, top := range []string{"..", "../.."} {
		if _, err := os.Stat(filepath.Join(filepath.Dir(path), top, release.ManifestName)); err == nil && strings.HasPrefix(info.Name(), "part-") {
			return "a file of a release"
		}
	}
	return ""
}

// writeOutput writes a file whole or not at all. "-" is stdout.
func (a *app) writeOutput(ctx context.Context, path string, mode fs.FileMode, write func(io.Writer) error) error {
	stream := a.stdout
	if info, err := os.Stat(path); path != "-" && (err != nil || info.Mode().IsRegular() || info.IsDir()) {
		return durable.Replace(ctx, path, mode, write)
	} else if path != "-" {
		// A pipe or a device cannot be replaced, only written to.
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		defer file.Close()
		stream = file
	}
	a.progress.clear()
	buffer := bufio.NewWriterSize(stream, 1<<16)
	if err := write(buffer); err != nil {
		return err
	}
	return buffer.Flush()
}

// writeTable writes CSV, or Parquet by extension.
func (a *app) writeTable(ctx context.Context, path string, mode fs.FileMode, table sizes.Table) error {
	return a.writeOutput(ctx, path, mode, cli.TableWriter(path, table))
}

// fileType matches the end of a name that promises a format, unlike the ends of eps0.5 or of tmp.h3Xw9QkZ2p.
var fileType = regexp.MustCompile(`\.[a-z][a-z0-9]{0,7}$`)

// checkReport is checkOutput for --report, and also refuses a name that promises anything but a page.
func checkReport(path string, inputs ...string) error {
	if path == "-" {
		return usageError("--report needs a file, such as report.html")
	}
	if err := checkOutput(path, inputs...); err != nil {
		return err
	}
	if end := fileType.FindString(strings.ToLower(path)); end != "" && end != ".html" && end != ".htm" {
		return usageError("--report writes a web page, not a %s file: end its name in .html, and for a PDF print the page from a browser. "+
			"For a plot as .svg, .pdf or .png, reach, analyze and merge have --figure", end)
	}
	return nil
}
