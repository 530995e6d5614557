// One request and its response, which may overlap, on one connection.
import { SystemError } from '../../../system/errors.ts'
import { CurlError, only } from '../errors.ts'
import { HeadReader } from './head-reader.ts'
import type { Link } from './link.ts'
import type { Slot } from './pool.ts'
import { Receiver } from './receiver.ts'
import { buildRequest } from './request.ts'
import { Sender } from './sender.ts'
import type { Response, Transfer } from './transfer.ts'

export interface Outcome {
  response: Response
  /** Why the same request must be sent again, if it must. */
  repeat?: 'connection died' | 'expectation failed'
}

const mostReadBytes = 102_400

export async function exchange(transfer: Transfer, slot: Slot, link: Link): Promise<Outcome> {
  const { operation, facts, signal } = transfer
  const isOldHttp = operation.version === '1.0' || transfer.metOldHttp || link.speaksOldHttp
  const sender = new Sender(transfer, link, buildRequest(transfer, isOldHttp))
  const head = new HeadReader(transfer, sender)
  const receiver = new Receiver(transfer, head)
  const { response } = head
  transfer.response = response
  await sender.start(signal)
  transfer.mark('sent')
  const failure = await pump(transfer, link, sender, receiver, () => {
    slot.bundle.hasAnswered ||= response.status > 0
  })
  link.speaksOldHttp = facts.version === '1.0'
  const received = head.bytes + facts.downloaded
  // The server closed an idle connection just as it was taken up again.
  if (received === 0 && slot.isReused) {
    for (const line of failure?.details ?? []) transfer.session.printer.info(line)
    return { response: { ...response, closes: true }, repeat: 'connection died' }
  }
  if (failure) throw failure
  receiver.checkComplete()
  if (received === head.interimBytes) throw new CurlError(52, 'Empty reply from server')
  return { response, repeat: head.mustRepeat ? 'expectation failed' : undefined }
}

/** Moves bytes both ways until both are done. Returns a failure to receive, and throws others. */
async function pump(
  transfer: Transfer,
  link: Link,
  sender: Sender,
  receiver: Receiver,
  onReceived: () => void,
): Promise<CurlError | undefined> {
  const { session, operation, facts, signal } = transfer
  const { printer, task } = session
  const rate = operation.bytesPerSecond || Number.POSITIVE_INFINITY
  const started = performance.now()
  while (!receiver.hasGivenUp) {
    const isSending = sender.state === 'sending'
    if (receiver.isDone && isSending && transfer.response?.closes) {
      printer.info('we are done reading and this is set to close, stop send')
      break
    }
    if (receiver.isDone && !isSending) break
    await printer.drained
    await task.breathe()
    signal.throwIfAborted()
    const now = performance.now()
    const pause = started + (Math.max(facts.downloaded, facts.uploaded) / rate) * 1000 - now
    if (pause > 0) await link.change(signal, pause)
    // What the server said before it hung up counts for more than a failed write.
    else if (
      link.writeFailure &&
      isSending &&
      link.isReadable &&
      (receiver.isDone || !link.hasBytes)
    ) {
      throw new CurlError(55, `Send failure: ${only(SystemError, link.writeFailure).message}`)
    } else if (link.isReadable && !receiver.isDone) {
      const bytes = link.take(Math.min(receiver.wanted, Math.max(rate, 1024), mostReadBytes))
      if (bytes instanceof SystemError) return new CurlError(56, `Recv failure: ${bytes.message}`)
      if (facts.downloaded === 0) transfer.mark('answered')
      await receiver.push(bytes)
      onReceived()
    } else if (isSending && !link.isWriting && !link.writeFailure) await sender.sendPiece(signal)
    else if (sender.state !== 'waiting') await link.change(signal)
    else if (now < sender.patienceEnds) await link.change(signal, sender.patienceEnds - now)
    else {
      printer.info('Done waiting for 100-continue')
      sender.proceed()
    }
  }
  return undefined
}
