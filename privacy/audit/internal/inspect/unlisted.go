package inspect

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"context"
	"fmt"
	"io"
	"io/fs"
	"regexp"
	"slices"
	"strings"

	"github.com/klauspost/compress/zstd"
)

var (
	tablePath = regexp.MustCompile(`^(nodes|events(/hash=\d\d?)?)(/part-\d{5}\.parquet(\.age)?)?$`)
	word      = regexp.MustCompile(`[^-_./= ]+`)
)

// plainWords can be shown, since they are nobody's ID.
const plainWords = ` age bak backup by column comment copy created csv data ds dst events extra file git gz hash html id ids identity index input
 json key keys ledger log manifest map mapping md meta metadata minisig my name names new node nodes note notes old orig original owner pandas
 parquet part pem private pub raw readme real release report row schema secret sizes source src store stray target tar tempohash time timestamp
 tmp tsv txt u user v t weight xlsx zip zst pseudonym arrow `

// masked returns a name with a star for each word that could be an ID.
func masked(name string) string {
	if tablePath.MatchString(name) {
		return name
	}
	if folder, rest, ok := strings.Cut(strings.TrimPrefix(name, "events/"), "/"); ok && tablePath.MatchString("events/"+folder) {
		return strings.TrimSuffix(name, rest) + masked(rest)
	}
	plain := strings.Fields(plainWords)
	name = word.ReplaceAllStringFunc(name, func(word string) string {
		if slices.Contains(plain, strings.ToLower(word)) {
			return word
		}
		return "*"
	})
	const longestShown = 80 // one line of a terminal
	return strings.ToValidUTF8(name[:min(len(name), longestShown)], "")
}

// A foreign file is a finding whatever it holds, so the search inside it can be modest. These
// allow for a compressed file in an archive in another, and stop a bomb.
const maxWrappings, maxUnpacked = 3, 4 * maxPiece

func (in *inspector) unlisted(ctx context.Context, name string, entry fs.DirEntry) {
	if tablePath.MatchString(name) {
		if in.Manifest == nil { // so nothing is listed, and the manifest is at fault
			data, _ := in.read(name)
			in.scanner.Any(data)
			return
		}
	} else {
		in.scanner.Foreign([]byte(entry.Name()))
	}
	if !entry.Type().IsRegular() {
		target, _ := fs.ReadLink(in.folder, name)
		in.scanner.Foreign([]byte(target))
		in.add(UnlistedFile, masked(name), "is a folder, link or special file that is no part of the release")
		return
	}
	data, err := in.read(name)
	budget := int64(maxUnpacked)
	switch {
	case err != nil:
		in.add(UnlistedFile, masked(name), "is no part of the release, and cannot be read")
	case in.unpack(ctx, data, 0, &budget):
		in.add(SecretKey, masked(name), "holds a secret key")
	case len(data) == maxPiece:
		in.add(UnlistedFile, masked(name), "is no part of the release, and too large to scan to its end")
	default:
		in.add(UnlistedFile, masked(name), fmt.Sprintf("is no part of the release (%d bytes)", len(data)))
	}
}

// unpack scans a foreign file and the files within it, up to a budget of bytes,
// and reports whether it met a secret key.
func (in *inspector) unpack(ctx context.Context, data []byte, depth int, budget *int64) (secret bool) {
	if *budget -= int64(len(data)); depth > maxWrappings || *budget < 0 || ctx.Err() != nil {
		return false
	}
	if plain, packed := inflate(data, maxPiece); packed {
		return in.unpack(ctx, plain, depth+1, budget)
	}
	if archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data))); err == nil {
		for _, member := range archive.File {
			in.scanner.Foreign([]byte(member.Name))
			if file, err := member.Open(); err == nil && *budget > 0 {
				plain, _ := io.ReadAll(io.LimitReader(file, maxPiece))
				secret = in.unpack(ctx, plain, depth+1, budget) || secret
			}
		}
		return secret
	}
	if bytes.HasPrefix(data, []byte(magic)) {
		in.scanner.Any(data)
		in.table(ctx, io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))), expected{})
		return false
	}
	in.scanner.Foreign(data)
	// The last is how a key with a passphrase begins.
	return slices.ContainsFunc([]string{"-SECRET-KEY-", "PRIVATE KEY-----", "-----BEGIN AGE ENCRYPTED FILE-----"},
		func(label string) bool { return bytes.Contains(data, []byte(label)) })
}

// inflate returns as much of a gzip or zstd stream as can be read, up to a limit.
func inflate(data []byte, limit int64) (plain []byte, packed bool) {
	var stream io.Reader
	if gz, err := gzip.NewReader(bytes.NewReader(data)); err == nil {
		stream = gz
	} else if bytes.HasPrefix(data, []byte("\x28\xb5\x2f\xfd")) {
		zs, err := zstd.NewReader(bytes.NewReader(data), zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxMemory(2*maxPiece))
		if err != nil {
			return nil, false
		}
		defer zs.Close()
		stream = zs
	} else {
		return nil, false
	}
	plain, _ = io.ReadAll(io.LimitReader(stream, limit))
	return plain, true
}
