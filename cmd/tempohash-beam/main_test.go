package main

import (
	"bytes"
	"context"
	"fmt"
	"log/slog"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"sync"
	"testing"
	"time"

	jobpb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/jobmanagement_v1"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"
)

// asMain makes the test binary act as the command, launcher or worker, so that
// its processes have the test's file system.
const asMain = "TEMPOHASH_BEAM_TEST_MAIN"

// tools is a folder for what all tests share.
var tools string

func TestMain(m *testing.M) {
	if os.Getenv(asMain) != "" {
		main()
		return
	}
	slog.SetDefault(slog.New(slog.DiscardHandler)) // Prism's
	var err error
	if tools, err = os.MkdirTemp("", "tempohash-beam-test-"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(tools)
	m.Run()
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

type jobServer struct {
	endpoint string
	client   jobpb.JobServiceClient
}

var startPrism = sync.OnceValues(func() (jobServer, error) {
	free, err := net.Listen("tcp", "localhost:0")
	if err != nil {
		return jobServer{}, err
	}
	port := free.Addr().(*net.TCPAddr).Port
	free.Close()
	client, err := prism.CreateJobServer(context.Background(), prism.Options{Port: port})
	return jobServer{"localhost:" + strconv.Itoa(port), client}, err
})

var buildTempohash = sync.OnceValue(func() error {
	build := exec.Command("go", "build", "-o", tools, "./cmd/tempohash")
	build.Dir = "../.."
	if output, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("%w: %s", err, output)
	}
	return nil
})

// A site is a folder with an owner's key, and a Prism to run jobs on.
type site struct {
	*testing.T
	jobServer
	dir string
}

func newSite(t *testing.T) site {
	interfaces, err := net.Interfaces()
	must(t, err)
	if len(interfaces) != 1 || interfaces[0].Flags&net.FlagLoopback == 0 || interfaces[0].Flags&net.FlagUp == 0 {
		if os.Getenv("TEMPOHASH_BEAM_TEST_NO_SKIP") != "" {
			t.Fatalf("the network namespace has more than loopback, or loopback is down: %v", interfaces)
		}
		t.Skip("Prism listens on every interface, so this runs only in a network namespace with nothing but loopback: use .ci/beam")
	}
	server, err := startPrism()
	must(t, err)
	must(t, buildTempohash())
	s := site{t, server, t.TempDir()}
	s.tempohash("keygen", "-o", "owner.key")
	return s
}

func (s site) path(name string) string { return filepath.Join(s.dir, name) }

func (s site) read(name string) []byte {
	s.Helper()
	data, err := os.ReadFile(s.path(name))
	must(s.T, err)
	return data
}

func (s site) tempohash(args ...string) {
	s.Helper()
	cmd := exec.Command(filepath.Join(tools, "tempohash"), args...)
	cmd.Dir = s.dir
	if output, err := cmd.CombinedOutput(); err != nil {
		s.Fatalf("tempohash %v: %v\n%s", args, err, output)
	}
}

// publish makes a release whose nodes fill several stripes.
func (s site) publish(name string, flags ...string) {
	s.tempohash("generate", "--model", "turnover", "--nodes", "3000", "--events", "20000", "-o", "events.csv")
	s.tempohash(append([]string{"publish", "events.csv", "--key", "owner.key", "-o", name}, flags...)...)
}

// command runs this program as a process of its own.
func (s site) command(ctx context.Context, args ...string) *exec.Cmd {
	self, err := os.Executable()
	must(s.T, err)
	cmd := exec.CommandContext(ctx, self, args...)
	cmd.Env = append(os.Environ(), asMain+"=1", siteVariable+"="+s.dir, "TMPDIR="+s.dir)
	return cmd
}

// launch runs a job on Prism, and returns the exit code and all output.
func (s site) launch(args ...string) (int, string) {
	ctx, cancel := context.WithTimeout(s.Context(), 3*time.Minute)
	defer cancel()
	cmd := s.command(ctx, append([]string{"--runner", "prism", "--endpoint", s.endpoint, "--environment_type", "loopback"}, args...)...)
	cmd.Dir = s.dir
	output, _ := cmd.CombinedOutput()
	return cmd.ProcessState.ExitCode(), string(output)
}

func (s site) succeed(args ...string) {
	s.Helper()
	if code, output := s.launch(args...); code != 0 {
		s.Fatalf("exit code %d:\n%s", code, output)
	}
}

func (s site) requireEqual(got, want string) {
	s.Helper()
	if !bytes.Equal(s.read(got), s.read(want)) || len(s.read(want)) < 10000 {
		s.Errorf("%s (%d bytes) is not the %s of one run (%d bytes)", got, len(s.read(got)), want, len(s.read(want)))
	}
}

func (s site) glob(pattern string) []string {
	names, _ := filepath.Glob(s.path(pattern))
	return names
}
