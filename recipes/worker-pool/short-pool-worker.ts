import { parentPort } from 'node:worker_threads'

const fib = (n: number): number => (n < 2 ? n : fib(n - 1) + fib(n - 2))

parentPort?.on('message', (n: number) => parentPort?.postMessage(fib(n)))
