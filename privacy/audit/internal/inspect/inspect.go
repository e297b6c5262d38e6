// Package inspect goes through every byte of a release's folder, and names what
// the format does not allow.
//
// It reads Parquet pages itself, since it has the opposite job to the reader of package
// release. That one stops at the first fault, and skips what it does not need. This one
// carries on, and shows the scanner whatever a foreign or damaged page still yields.
package inspect

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"slices"

	"filippo.io/age"

	"github.com/tempohash/tempohash/formats/release"
	"github.com/tempohash/tempohash/privacy/audit/internal/idscan"
)

// The kinds of [Finding].
const (
	UnlistedFile = "unlisted-file"
	SecretKey    = "secret-key"
	Manifest     = "manifest"
	Signature    = "signature"
	Column       = "column"
	Metadata     = "metadata"
	HiddenBytes  = "hidden-bytes"
	RowOrder     = "row-order"
	Damaged      = "damaged"
)

const (
	// maxPiece is the most of one file, chunk or page that is held in memory.
	maxPiece = 64 << 20
	// maxFindings of one kind are listed.
	maxFindings = 40
	// maxAgeHeader is the limit that the reader of a release has.
	maxAgeHeader = 1 << 18
)

// A Finding is something that the format does not allow. It quotes nothing that
// could be an ID or a secret.
type Finding struct{ Kind, Path, Problem string }

// A Result is what [Folder] found.
type Result struct {
	// Manifest is nil unless its known fields are valid.
	Manifest *release.Manifest
	Findings []Finding
	// IDs counts the scanner's IDs that were seen.
	IDs int64
}

type inspector struct {
	Result
	folder      fs.FS
	identities  []age.Identity
	scanner     *idscan.Scanner
	boilerplate string
	counts      map[string]int // the findings of each kind
}

// Folder inspects a release, and shows all its content to scanner, which may be nil.
func Folder(ctx context.Context, dir string, identities []age.Identity, scanner *idscan.Scanner) (*Result, error) {
	in := &inspector{folder: os.DirFS(dir), identities: identities, scanner: scanner, boilerplate: formatWords, counts: map[string]int{}}
	if _, err := fs.Lstat(in.folder, release.ManifestName); err != nil {
		return nil, fmt.Errorf("%s has no %s that can be read: give the folder that `tempohash publish` wrote", dir, release.ManifestName)
	}
	if err := in.manifest(); err != nil {
		return nil, err
	}
	listed, folders := map[string]int{}, map[string]bool{".": true}
	if in.Manifest != nil {
		for i, file := range in.Manifest.Files {
			listed[file.Path] = i
			for at := path.Dir(file.Path); !folders[at]; at = path.Dir(at) {
				folders[at] = true
			}
		}
	}
	err := fs.WalkDir(in.folder, ".", func(name string, entry fs.DirEntry, err error) error {
		i, isListed := listed[name]
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case err != nil:
			in.add(Damaged, masked(name), "cannot be read")
		case entry.IsDir() && folders[name], entry.Type().IsRegular() && (name == release.ManifestName || name == release.SignatureName):
		case isListed && entry.Type().IsRegular():
			delete(listed, name)
			return in.listed(ctx, i)
		default:
			in.unlisted(ctx, name, entry)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if len(listed) > 0 {
		for _, file := range in.Manifest.Files {
			if _, missing := listed[file.Path]; missing {
				in.add(Damaged, file.Path, "is missing, or is not a plain file")
			}
		}
	}
	in.IDs = scanner.Found(in.boilerplate)
	return &in.Result, ctx.Err()
}

func (in *inspector) add(kind, path, problem string) {
	finding := Finding{kind, path, problem}
	if in.counts[kind] > maxFindings || slices.Contains(in.Findings, finding) {
		return
	}
	if in.counts[kind]++; in.counts[kind] > maxFindings {
		finding = Finding{kind, ".", "has more findings of this kind than are listed"}
	}
	in.Findings = append(in.Findings, finding)
}

// read returns the beginning of a plain file.
func (in *inspector) read(name string) ([]byte, error) {
	if info, err := fs.Lstat(in.folder, name); err != nil || !info.Mode().IsRegular() {
		return nil, fs.ErrNotExist
	}
	file, err := in.folder.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, maxPiece))
}

// listed inspects the manifest's file number i.
func (in *inspector) listed(ctx context.Context, i int) error {
	m, entry := in.Manifest, in.Manifest.Files[i]
	file, err := in.folder.Open(entry.Path)
	if err != nil {
		return err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	content, digest := io.NewSectionReader(file.(io.ReaderAt), 0, info.Size()), sha256.New()
	if err := in.stream(ctx, content, digest); err != nil {
		return err
	}
	if hex.EncodeToString(digest.Sum(nil)) != entry.SHA256 {
		in.add(Damaged, entry.Path, "does not match its SHA-256 in the manifest")
	}
	if m.Encrypted {
		plain, err := in.decrypt(content)
		if errors.Is(err, release.ErrEncrypted) {
			return fmt.Errorf("%s is encrypted, and an audit must read it: %w", entry.Path, err)
		}
		if err != nil || in.stream(ctx, plain, io.Discard) != nil {
			in.add(Damaged, entry.Path, "is not encrypted as the manifest says")
		} else {
			content = plain
		}
	}
	in.table(ctx, content, expect(m, i))
	return nil
}

func (in *inspector) decrypt(content *io.SectionReader) (*io.SectionReader, error) {
	if _, err := age.ExtractHeader(io.NewSectionReader(content, 0, maxAgeHeader)); err != nil {
		return nil, err
	}
	plain, size, err := age.DecryptReaderAt(content, content.Size(), in.identities...)
	if _, noMatch := errors.AsType[*age.NoIdentityMatchError](err); noMatch || len(in.identities) == 0 {
		return nil, release.ErrEncrypted
	}
	return io.NewSectionReader(plain, 0, size), err
}

// stream shows all of content to the scanner, and copies it to out.
func (in *inspector) stream(ctx context.Context, content *io.SectionReader, out io.Writer) error {
	const step = 1 << 20 // large beside the overlap, which is scanned twice
	buffer := make([]byte, min(content.Size(), step+idscan.Overlap))
	for at := int64(0); at < content.Size(); at += step {
		block := buffer[:min(content.Size()-at, int64(len(buffer)))]
		if n, err := content.ReadAt(block, at); n < len(block) {
			return err
		}
		if _, err := out.Write(block[:min(len(block), step)]); err != nil {
			return err
		}
		if in.scanner.Any(block); ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return nil
}

// section returns bytes of content, or nil if they are not all there or too many.
func section(content *io.SectionReader, from, length int64) []byte {
	if from < 0 || length < 0 || length > maxPiece || from > content.Size()-length {
		return nil
	}
	data := make([]byte, length)
	if n, _ := content.ReadAt(data, from); n < len(data) {
		return nil
	}
	return data
}
