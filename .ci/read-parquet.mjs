// Reads tempohash's Parquet files with hyparquet, for the interop script.
//
//   release DIR KEY EVENTS   works out from docs/formats.md alone what a release
//                            of ranks must hold, and compares it row by row
//   table PARQUET CSV        compares the two forms of a table of sizes
import { createHmac, hkdfSync } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { asyncBufferFromFile, parquetMetadataAsync, parquetReadObjects } from 'hyparquet'

function same(got, want, what) {
  if (JSON.stringify(got) !== JSON.stringify(want)) throw new Error(`${what} differs`)
}

function readCSV(path) {
  return readFileSync(path, 'utf8').trim().split('\n').map(line => line.split(','))
}

async function readParquet(path) {
  const file = await asyncBufferFromFile(path)
  const metadata = await parquetMetadataAsync(file)
  const names = metadata.schema.slice(1).map(column => column.name)
  const objects = await parquetReadObjects({ file, metadata })
  const rows = objects.map(row => names.map(name => typeof row[name] === 'bigint' ? Number(row[name]) : row[name]))
  return { metadata, names, rows }
}

// hasher returns the function from an ID to its row of the node table.
function hasher(keyPath, manifest) {
  const key = Buffer.from(readFileSync(keyPath, 'utf8').match(/KEY-1 (\w+)/)[1], 'hex')
  const derive = (purpose, length) =>
    Buffer.from(hkdfSync('sha256', key, Buffer.from(manifest.salt, 'hex'), `tempohash/1/${purpose}`, length))
  const [pseudonymKey, prfKey] = [derive('pseudonym', 32), derive('prf', 32)]
  const prf = (secret, id) => createHmac('sha256', secret).update(id).digest('hex').slice(0, 16)
  const p = 2n ** 61n - 1n
  const functions = Array.from({ length: manifest.hashes }, (_, j) =>
    derive(`hash/${j}`, 192).toString('hex').match(/.{32}/g).map(hex => BigInt(`0x${hex}`) % p))
  return id => {
    const x = BigInt(`0x${prf(prfKey, id)}`)
    const [low, high] = [x % 2n ** 32n, x >> 32n]
    return [`p${prf(pseudonymKey, id)}`, ...functions.map(c => {
      const cubic = (i, z) => (((c[4 * i] * z + c[4 * i + 1]) * z + c[4 * i + 2]) * z + c[4 * i + 3]) % p
      return Number((cubic(0, low) ^ cubic(1, high) ^ cubic(2, low + high)) % BigInt(manifest.supernodes))
    })]
  }
}

async function checkFile(dir, manifest, index, names, rows, what) {
  const entry = manifest.files[index]
  const path = entry.path.replace(/\.age$/, '')
  const got = await readParquet(`${dir}/${path}`)
  same([got.names, got.rows, entry.rows], [names, rows, rows.length], what)
  same(got.metadata.key_value_metadata, [{ key: 'tempohash', value: `${manifest.salt}/${path}` }], 'the stamp')
  same(got.metadata.row_groups.length, Math.ceil(rows.length / 131072), 'the number of row groups')
  // Other readers skip row groups by these ranges.
  got.metadata.row_groups.forEach((group, g) => group.columns.forEach(({ meta_data: { statistics } }, column) => {
    const values = rows.slice(g * 131072, (g + 1) * 131072).map(row => row[column])
    const range = [values.reduce((a, b) => b < a ? b : a), values.reduce((a, b) => b > a ? b : a)]
    same([statistics.min_value, statistics.max_value].map(String), range.map(String), `the range of ${names[column]}`)
  }))
}

async function release(dir, keyPath, eventsPath) {
  const manifest = JSON.parse(readFileSync(`${dir}/manifest.json`, 'utf8'))
  const events = readCSV(eventsPath).slice(1)
  const hash = hasher(keyPath, manifest)
  const nodes = new Map([...new Set(events.flatMap(([u, v]) => [u, v]))].map(id => [id, hash(id)]))
  const columns = Array.from({ length: manifest.hashes }, (_, j) => `h${j}`)
  await checkFile(dir, manifest, 0, ['pseudonym', ...columns], [...nodes.values()].sort((a, b) => a[0] < b[0] ? -1 : 1), 'the node table')

  const contacts = events.filter(([u, v]) => u !== v)
  const times = [...new Set(contacts.map(event => Number(event[2])))].sort((a, b) => a - b)
  const ranks = new Map(times.map((time, rank) => [time, rank]))
  const order = (a, b) => a[2] - b[2] || a[0] - b[0] || a[1] - b[1]
  for (let j = 0; j < manifest.hashes; j++) {
    const rows = contacts.map(([u, v, time]) => {
      const ends = [nodes.get(u)[j + 1], nodes.get(v)[j + 1]]
      return [...manifest.directed ? ends : ends.sort((a, b) => a - b), ranks.get(Number(time))]
    }).sort(order).filter((row, i, all) => i === 0 || order(all[i - 1], row) !== 0)
    await checkFile(dir, manifest, j + 1, ['u', 'v', 't'], rows, `hash ${j}`)
  }
}

async function table(parquetPath, csvPath) {
  const { names, rows } = await readParquet(parquetPath)
  const [header, ...records] = readCSV(csvPath)
  same([names, rows], [header, records.map(([node, ...sizes]) => [node, ...sizes.map(Number)])], 'the table')
}

const [command, ...args] = process.argv.slice(2)
try {
  await { release, table }[command](...args)
} catch (error) {
  console.error(error.message)
  process.exitCode = 1
}
