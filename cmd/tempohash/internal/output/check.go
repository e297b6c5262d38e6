package output

import (
	"bytes"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/tempohash/tempohash/cmd/tempohash/internal/exit"
	"github.com/tempohash/tempohash/cmd/tempohash/internal/show"
	"github.com/tempohash/tempohash/formats/release"
)

// Check finds, before any work, an output that cannot be written or that
// would replace one of the inputs.
func Check(path string, inputs ...string) error {
	if path == "" || path == "-" {
		return nil
	}
	if strings.HasPrefix(path, "--") {
		return exit.Usage("%s looks like a flag: give the output's name first, or write ./%[1]s", show.Text(path))
	}
	if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
		return fmt.Errorf("cannot write %s: make its folder first", path)
	}
	output, err := os.Stat(path)
	if err != nil {
		return nil
	}
	if what := irreplaceable(path, output); what != "" {
		return exit.Usage("%s is %s, and would be lost: choose another name for the output", path, what)
	}
	for _, name := range inputs {
		if input, err := os.Stat(name); err == nil && output.Mode().IsRegular() && os.SameFile(input, output) {
			return exit.Usage("%s is an input too, and would be lost: choose another name for the output", path)
		}
	}
	return nil
}

// headBytes is enough of a file to hold any of the marks that irreplaceable looks for.
const headBytes = 256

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
	head, _ := io.ReadAll(io.LimitReader(file, headBytes)) // what cannot be read is not recognised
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

// fileType matches the end of a name that promises a format, unlike the ends of eps0.5 or of tmp.h3Xw9QkZ2p.
var fileType = regexp.MustCompile(`\.[a-z][a-z0-9]{0,7}$`)

// CheckReport is [Check] for --report, and also refuses a name that promises anything but a page.
func CheckReport(path string, inputs ...string) error {
	if path == "-" {
		return exit.Usage("--report needs a file, such as report.html")
	}
	if err := Check(path, inputs...); err != nil {
		return err
	}
	if end := fileType.FindString(strings.ToLower(path)); end != "" && end != ".html" && end != ".htm" {
		return exit.Usage("--report writes a web page, not a %s file: end its name in .html, and for a PDF print the page from a browser. "+
			"For a plot as .svg, .pdf or .png, reach, analyze and merge have --figure", end)
	}
	return nil
}
