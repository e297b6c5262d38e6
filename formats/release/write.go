package release

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"aead.dev/minisign"
	"filippo.io/age"

	"github.com/tempohash/tempohash/formats/durable"
)

// Recipients says to whom each file is encrypted. The zero value encrypts nothing.
type Recipients struct {
	// Nodes can open the node table.
	Nodes []age.Recipient
	// Events[j] can open the events of hash function j.
	Events [][]age.Recipient
}

// A Writer builds a release, or one more part of one, out of sight. It must be
// closed. It writes rows as it is given them: the readers check their order.
type Writer struct {
	dir        string
	folder     *durable.Folder
	manifest   Manifest
	part       int
	recipients Recipients
	// extended is the manifest of the release that gets one more part, if any.
	extended *Manifest
}

// NewWriter starts work on the release at dir, and clears what a killed run left
// there. Call [Writer.Begin] or [Writer.Extend] next.
func NewWriter(dir string) (*Writer, error) {
	folder, err := durable.NewFolder(dir)
	if err != nil {
		return nil, err
	}
	return &Writer{dir: dir, folder: folder}, nil
}

// Close drops what was not committed.
func (w *Writer) Close() { w.folder.Close() }

// CheckFree fails if a new release could not appear at dir. It first clears what a
// killed run left there, which may bring back a release that was moved aside.
func CheckFree(dir string) error {
	durable.Tidy(dir)
	if _, _, free := onlyClutter(dir); free {
		return nil
	}
	return taken(dir)
}

func taken(dir string) error {
	return fmt.Errorf("%s: %w, and a release replaces nothing: choose another -o (to extend a release without noise, give --append)", dir, fs.ErrExist)
}

// Begin starts a new release. The Writer fills in the manifest's Format,
// Version, Signer, Nodes, Encrypted and Files.
func (w *Writer) Begin(manifest Manifest, recipients Recipients) error {
	manifest.Format, manifest.Version = formatName, manifest.neededVersion()
	manifest.Nodes, manifest.Files, manifest.Encrypted = 0, nil, len(recipients.Nodes) > 0
	return w.beginPart(manifest, recipients)
}

// Extend starts one more part of the release that is at the Writer's folder.
// manifest is that release's, with ExactTimes and Sealed brought up to date. The
// folder may hold nothing else, except what file managers leave, such as .DS_Store.
func (w *Writer) Extend(ctx context.Context, manifest Manifest, recipients Recipients) error {
	if _, err := clutterBeside(&manifest, w.dir); err != nil {
		return err
	}
	w.extended = &manifest
	for _, file := range manifest.Files {
		if err := w.folder.Keep(ctx, file.Path); err != nil {
			return err
		}
	}
	return w.beginPart(manifest, recipients)
}

func (w *Writer) beginPart(manifest Manifest, recipients Recipients) error {
	if manifest.Hashes < 1 || manifest.Hashes > MaxHashes {
		return fmt.Errorf("a release has 1 to %d hash functions", MaxHashes)
	}
	everyFile := len(recipients.Nodes) > 0 && len(recipients.Events) == manifest.Hashes &&
		!slices.ContainsFunc(recipients.Events, func(to []age.Recipient) bool { return len(to) == 0 })
	if manifest.Encrypted && !everyFile || !manifest.Encrypted && len(recipients.Nodes)+len(recipients.Events) > 0 {
		return errors.New("a release is encrypted in all its files or in none: give --recipient when appending only if it was given at first")
	}
	for _, to := range append([][]age.Recipient{recipients.Nodes}, recipients.Events...) {
		header := &countingWriter{Writer: io.Discard}
		if _, err := age.Encrypt(header, to...); err == nil && header.bytes > maxAgeHeaderBytes {
			return errors.New("a file has more recipients than a reader accepts: give fewer")
		}
	}
	w.part, w.manifest, w.recipients = manifest.Parts(), manifest, recipients
	w.manifest.Files = slices.Concat(manifest.Files, make([]File, manifest.Hashes+1))
	return nil
}

type countingWriter struct {
	io.Writer
	bytes int64
}

func (c *countingWriter) Write(data []byte) (int, error) {
	c.bytes += int64(len(data))
	return c.Writer.Write(data)
}

// writeFile stores what encode writes, and enters it in the manifest.
func (w *Writer) writeFile(ctx context.Context, hash int, encode func(out io.Writer, stamp string) (rows int64, err error)) error {
	entry, stamp := w.manifest.file(w.part, hash), w.manifest.stamp(w.part, hash)
	entry.Path = w.manifest.path(w.part, hash)
	return w.folder.Write(ctx, entry.Path, func(file io.Writer) (err error) {
		digest := sha256.New()
		stored := &countingWriter{Writer: io.MultiWriter(file, digest)}
		defer func() { entry.Bytes, entry.SHA256 = stored.bytes, hex.EncodeToString(digest.Sum(nil)) }()
		if !w.manifest.Encrypted {
			entry.Rows, err = encode(stored, stamp)
			return err
		}
		recipients := w.recipients.Nodes
		if hash != nodeTable {
			recipients = w.recipients.Events[hash]
		}
		sealed, err := age.Encrypt(stored, recipients...)
		if err != nil {
			return err
		}
		if entry.Rows, err = encode(sealed, stamp); err != nil {
			return err
		}
		return sealed.Close()
	})
}

// WriteNodes writes the part's nodes, which must be in order of pseudonym.
func (w *Writer) WriteNodes(ctx context.Context, nodes *Nodes) error {
	if len(nodes.Supernodes) != w.manifest.Hashes ||
		slices.ContainsFunc(nodes.Supernodes, func(column []uint32) bool { return len(column) != len(nodes.Pseudonyms) }) {
		return errors.New("a node table needs a super-node for each node and hash function")
	}
	return w.writeFile(ctx, nodeTable, func(out io.Writer, stamp string) (int64, error) {
		return int64(len(nodes.Pseudonyms)), encodeNodes(out, stamp, nodes)
	})
}

// WriteEvents writes the rows that produce passes to write, which must be in
// order and distinct. Calls for different hash functions, and WriteNodes, may
// run at the same time.
func (w *Writer) WriteEvents(ctx context.Context, hash int, produce func(write func([]Row) error) error) error {
	if hash < 0 || hash >= w.manifest.Hashes {
		return errors.New("no such hash function")
	}
	return w.writeFile(ctx, hash, func(out io.Writer, stamp string) (int64, error) {
		return encodeEvents(out, stamp, produce)
	})
}

// Commit signs the manifest and makes the release appear, whole.
func (w *Writer) Commit(ctx context.Context, signer minisign.PrivateKey) (*Manifest, error) {
	m := w.manifest
	if len(m.Files) == 0 {
		return nil, errors.New("the release was not begun")
	}
	m.Signer = signer.Public().(minisign.PublicKey).String()
	m.Nodes += int(m.file(w.part, nodeTable).Rows)
	if err := m.validate(); err != nil {
		return nil, fmt.Errorf("cannot publish a release whose manifest %w", err)
	}
	text, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return nil, err
	}
	text = append(text, '\n')
	// Signing through a Reader gives the pre-hashed form that minisign expects.
	// The comments are fixed, since the default ones hold the time.
	signed := minisign.NewReader(bytes.NewReader(text))
	if _, err := io.Copy(io.Discard, signed); err != nil {
		return nil, err
	}
	signature := signed.SignWithComments(signer, "tempohash release", "signature of "+ManifestName)
	for _, file := range []struct {
		name    string
		content []byte
	}{{ManifestName, text}, {SignatureName, signature}} {
		err := w.folder.Write(ctx, file.name, func(out io.Writer) error {
			_, err := out.Write(file.content)
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	if replaces, err := w.keepClutter(ctx); err != nil {
		return nil, err
	} else if replaces {
		return &m, w.folder.Replace(ctx)
	}
	if err = w.folder.Create(ctx); errors.Is(err, fs.ErrExist) {
		return nil, taken(w.dir)
	}
	return &m, err
}
