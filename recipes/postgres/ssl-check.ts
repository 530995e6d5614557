// Says whether a URL would have its certificate checked. It does not connect.
import { Client } from 'pg'
import { withUsualSslMode } from './ssl-mode.ts'

const connectionString = withUsualSslMode(process.argv[2] ?? '')
const ssl: unknown = new Client({ connectionString }).ssl
const { rejectUnauthorized = true } = Object(ssl)

if (!ssl) console.log('Not encrypted')
else console.log(`Encrypted, and ${rejectUnauthorized ? '' : 'not '}checked`)
