// Gives a worker an input that cannot be copied, and then one that can.
import { WorkerPool } from './pool.ts'

const job = new URL('./usage-job.ts', import.meta.url)
const pool = new WorkerPool<unknown, number>(job, { size: 1 })

// #region data
const chooseNumber = (): number => 10

try {
  await pool.run(chooseNumber) // A function cannot be copied.
} catch (error) {
  console.log((error as Error).name)
}

console.log(await pool.run(chooseNumber())) // Its result can.
// #endregion

await pool.close()
