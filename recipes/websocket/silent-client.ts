// Connects and never answers a ping, like a phone that has lost its signal.
import { WebSocket } from 'ws'

const url = `ws://localhost:${process.env.PORT ?? 3000}/chat`
const socket = new WebSocket(url, { autoPong: false })

socket.on('ping', () => console.log('Got a ping'))
socket.on('close', (code) => console.log(`Closed with ${code}`))
socket.on('error', (error) => console.error(error.message))
