package main

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"filippo.io/age"
	jobpb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/jobmanagement_v1"

	"github.com/tempohash/tempohash/formats/testdata/realdata"
)

func (s site) switchOn(faults ...string) {
	for _, fault := range faults {
		must(s.T, os.WriteFile(s.path(fault), nil, 0o666))
	}
}

// runWithFaults runs four shards of the site's release on three worker processes.
// One shard's download breaks off, and one part's upload fails.
func (s site) runWithFaults(sizes string) {
	s.switchOn(cutOneRead, dropOneWrite, awaitSecond)
	s.succeed(s.newPool(3).flags("--release", "bucket://release", "--signer", "owner.key.pub", "--shards", "4", "--threads", "1", "--sizes", "bucket://"+sizes)...)

	worked := len(s.glob("worked-*"))
	if s.Logf("%d worker processes computed shards", worked); worked < 2 {
		s.Error("the shards were not spread")
	}
	for _, retried := range []string{`shard \d of 4 failed, and is tried again.*unexpected EOF`, `storing part \d failed, and is tried again`} {
		if count := len(regexp.MustCompile(retried).FindAll(s.read(workersLog), -1)); count != 1 {
			s.Errorf("the log has %q %d times, want once:\n%s", retried, count, s.read(workersLog))
		}
	}
	if left := s.glob("*.parts-*/*"); left != nil {
		s.Errorf("left behind: %v", left)
	}
}

func TestWorkersShareTheShardsAndRetryOne(t *testing.T) {
	s := newSite(t)
	s.publish("release")
	s.tempohash("analyze", "release", "--sizes", "one.csv")
	s.runWithFaults("beam.csv")
	s.requireEqual("beam.csv", "one.csv")
}

func TestMathOverflow(t *testing.T) {
	events := realdata.Path(t, "sx-mathoverflow.txt.gz")
	s := newSite(t)
	s.tempohash("publish", events, "--key", "owner.key", "-o", "release")
	s.tempohash("analyze", "release", "--sizes", "one.csv")

	merge := []string{"merge", "--sizes", "merged.csv"}
	for shard := range 4 {
		part := fmt.Sprint("part", shard)
		s.tempohash("analyze", "release", "--shard", fmt.Sprint(shard, "/4"), "-o", part)
		merge = append(merge, part)
	}
	s.tempohash(merge...)
	s.requireEqual("merged.csv", "one.csv")

	s.runWithFaults("beam.csv")
	s.requireEqual("beam.csv", "one.csv")
}

func TestOptionsMeanWhatTheyDoInAnalyze(t *testing.T) {
	s := newSite(t)
	s.publish("release", "--tick", "1h", "--directed")
	for _, c := range []struct{ sizes, shards, flags string }{
		{"in.csv", "1", "--in --memory 200MB"},
		{"intersect.PARQUET", "3", "--fusion intersect"},
		{"wait.csv", "11", "--max-wait 5h"}, // more shards than stripes
	} {
		flags := strings.Fields(c.flags)
		s.tempohash(append([]string{"analyze", "release", "--sizes", "one-" + c.sizes}, flags...)...)
		// The workers have other working folders than the launcher.
		s.succeed(s.newPool(2).flags(append(flags, "--release", "release", "--shards", c.shards, "--sizes", c.sizes)...)...)
		s.requireEqual(c.sizes, "one-"+c.sizes)
	}
	if left := s.glob("*.parts-*"); left != nil {
		t.Errorf("left behind: %v", left)
	}
}

func TestLoopback(t *testing.T) {
	s := newSite(t)
	s.publish("release")
	s.tempohash("analyze", "release", "--sizes", "one.csv")
	s.succeed("--release", "release", "--shards", "2", "--sizes", "beam.csv")
	s.requireEqual("beam.csv", "one.csv")
}

func TestRefusalsKeepTheOldSizes(t *testing.T) {
	s := newSite(t)
	identity, err := age.GenerateX25519Identity()
	must(t, err)
	s.publish("release")
	s.publish("encrypted", "--recipient", identity.Recipient().String())
	s.tempohash("keygen", "-o", "other.key")
	must(t, os.CopyFS(s.path("altered"), os.DirFS(s.path("release"))))
	const events = "altered/events/hash=1/part-00000.parquet"
	data := s.read(events)
	data[len(data)/2]++
	must(t, os.WriteFile(s.path(events), data, 0o666))
	must(t, os.WriteFile(s.path("sizes.csv"), []byte("old"), 0o666))

	for _, c := range []struct {
		flags string
		code  int
		says  string
	}{
		{"--shards 0", exitUsage, "give --shards"},
		{"--sizes -", exitUsage, "give --sizes"},
		{"--sizes release", exitUsage, "give --sizes"},
		{"--threads -1", exitUsage, "--threads is"},
		{"--memory 1kB", exitUsage, "--memory is"},
		{"--fusion best", exitUsage, "--fusion is"},
		{"--max-wait soon", exitUsage, "--max-wait:"},
		{"--max-wait 1h", exitUsage, "publish with --tick"},
		{"--signer events.csv", exitUsage, "no public key"},
		{"stray", exitUsage, "nothing but flags"},
		{"--signer other.key.pub", exitFailed, "another key"},
		{"--release encrypted", exitFailed, "hands no secret key"},
		{"--release nowhere", exitFailed, "has no manifest.json"},
		{"--release unknown://release", exitFailed, "no known file system"},
		{"--sizes events.csv/sizes.csv", exitFailed, "cannot write beside"},
		{"--release altered", exitFailed, "does not match its SHA-256"},
	} {
		code, output := s.launch(strings.Fields("--release release --shards 2 --sizes sizes.csv " + c.flags)...)
		if code != c.code || !strings.Contains(output, c.says) || string(s.read("sizes.csv")) != "old" {
			t.Errorf("%s: exit code %d, want %d with %q and the old sizes:\n%s", c.flags, code, c.code, c.says, output)
		}
	}
}

func TestACancelledJobFails(t *testing.T) {
	s := newSite(t)
	s.publish("release")
	s.switchOn(awaitSecond) // who never comes
	go func() {
		for s.glob("worked-*") == nil && t.Context().Err() == nil {
			time.Sleep(10 * time.Millisecond)
		}
		jobs, _ := s.client.GetJobs(t.Context(), &jobpb.GetJobsRequest{})
		for _, job := range jobs.GetJobInfo() {
			if job.GetState() == jobpb.JobState_RUNNING {
				_, _ = s.client.Cancel(t.Context(), &jobpb.CancelJobRequest{JobId: job.GetJobId()})
			}
		}
	}()
	code, output := s.launch(s.newPool(1).flags("--release", "release", "--shards", "1", "--sizes", "bucket://sizes.csv")...)
	if code != exitFailed || !strings.Contains(output, "ended without writing") {
		t.Errorf("exit code %d:\n%s", code, output)
	}
}

func TestAWorkerRefusesAnotherRelease(t *testing.T) {
	s := newSite(t)
	s.publish("release")
	s.publish("other")
	j := job{Release: s.path("release"), Parts: s.path("parts"), Shards: 1}
	must(t, j.pin(t.Context(), nil))
	j.Release = s.path("other")
	if _, err := (&analyzeFn{j}).ProcessElement(t.Context(), 0); err == nil || !strings.Contains(err.Error(), errChanged.Error()) {
		t.Errorf("got %v", err)
	}
}
