using System.Text;

namespace CalGrid.Client.Files.Sources;

/// <summary>Reads the bytes that are not UTF-8 as Western letters, as in a file that two programs have written to.</summary>
internal sealed class StrayByteFallback : DecoderFallback
{
    public bool WasUsed { get; private set; }

    /// <summary>UTF-8 with this fallback.</summary>
    public Encoding Utf8 => Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, this);

    public override int MaxCharCount => 4;

    public override DecoderFallbackBuffer CreateFallbackBuffer() => new Pending(this);

    private sealed class Pending(StrayByteFallback owner) : DecoderFallbackBuffer
    {
        private string _letters = "";
        private int _next;

        public override int Remaining => _letters.Length - _next;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            (_letters, _next, owner.WasUsed) = (Encodings.Western.GetString(bytesUnknown), 0, true);
            return true;
        }

        public override char GetNextChar() => Remaining > 0 ? _letters[_next++] : '\0';

        public override bool MovePrevious()
        {
            var canMove = _next > 0;
            _next -= canMove ? 1 : 0;
            return canMove;
        }
    }
}
