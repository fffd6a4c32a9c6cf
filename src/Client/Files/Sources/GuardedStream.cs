using CalGrid.Numerics;

namespace CalGrid.Client.Files.Sources;

/// <summary>A stream whose beginning can be looked at before it is read, and whose size is checked as it is read.</summary>
internal sealed class GuardedStream : Stream
{
    private const int HeadBytes = 1 << 18;

    private readonly string _file;
    private readonly Stream _inner;
    private readonly Action<long> _checkSize;
    private ReadOnlyMemory<byte> _unread;

    /// <param name="inner">Is disposed with this stream.</param>
    /// <param name="checkSize">Throws if so many bytes are too many.</param>
    public GuardedStream(string file, Stream inner, Action<long> checkSize)
    {
        (_file, _inner, _checkSize) = (file, inner, checkSize);
        var head = new byte[HeadBytes];
        _unread = Head = head.AsMemory(0, ReadAtLeast(head, head.Length, throwOnEndOfStream: false));
    }

    public ReadOnlyMemory<byte> Head { get; }

    /// <summary>The bytes taken from the inner stream so far.</summary>
    public long Taken { get; private set; }

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        if (_unread.IsEmpty)
        {
            return Take(buffer);
        }

        var count = Math.Min(buffer.Length, _unread.Length);
        _unread.Span[..count].CopyTo(buffer);
        _unread = _unread[count..];
        return count;
    }

    public override void Flush() => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        _inner.Dispose();
        base.Dispose(disposing);
    }

    private int Take(Span<byte> buffer)
    {
        try
        {
            var count = _inner.Read(buffer);
            Taken += count;
            _checkSize(Taken);
            return count;
        }
        catch (Exception error) when (error is IOException or InvalidDataException)
        {
            throw new InputException(
                $"Cannot read {_file}: {(error is IOException ? error.Message : "it is damaged or cut short.")}", error);
        }
    }
}
