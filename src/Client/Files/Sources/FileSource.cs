using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using System.Text;
using CalGrid.Numerics;

namespace CalGrid.Client.Files.Sources;

/// <summary>Opens a file by its content, whatever its name: gzip, zip, a workbook or text.</summary>
internal sealed class FileSource(ReadOptions options, Findings findings)
{
    /// <summary>The path that stands for standard input.</summary>
    public const string StandardInput = "-";

    private const int TextBufferBytes = 1 << 16;

    private readonly StrayByteFallback _strayBytes = new();
    private bool _isCodePageGuessed;

    private static ReadOnlySpan<byte> GzipMark => [0x1F, 0x8B];

    private static ReadOnlySpan<byte> ZipMark => "PK\x03\x04"u8;

    private static ReadOnlySpan<byte> OldOfficeMark => [0xD0, 0xCF, 0x11, 0xE0];

    /// <summary>Whether letters beyond ASCII may have been decoded wrongly.</summary>
    public bool IsEncodingGuessed => _isCodePageGuessed || _strayBytes.WasUsed;

    private string Name => findings.File;

    public static string NameOf(string path) => path == StandardInput ? "stdin" : path;

    /// <exception cref="InputException">The file cannot be opened.</exception>
    public static Stream OpenPath(string path)
    {
        try
        {
            // A spreadsheet program that has the file open holds it for writing.
            return path == StandardInput
                ? Console.OpenStandardInput()
                : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var cause = Directory.Exists(path) ? "it is a folder" : File.Exists(path) ? error.Message : "there is no such file";
            throw new InputException($"Cannot read {path}: {cause}.", error);
        }
    }

    public RowSource Open(Stream content)
    {
        Limits.CheckSize(Name, content.CanSeek ? content.Length : 0, options.MostBytes);
        var file = new GuardedStream(Name, content, bytes => Limits.CheckSize(Name, bytes, options.MostBytes));
        if (!file.Head.Span.StartsWith(GzipMark))
        {
            return file.Head.Span.StartsWith(ZipMark) ? OpenZip(content.CanSeek ? content : InMemory(file)) : OpenText(file);
        }

        findings.Detect("compression", "gzip");
        CheckGzipTrailer(content);
        var unpacked = new GuardedStream(
            Name,
            new GZipStream(file, CompressionMode.Decompress),
            bytes => Limits.CheckUnpacked(Name, file.Taken, bytes, options.MostBytes));
        return unpacked.Head.Span.StartsWith(ZipMark) ? OpenZip(InMemory(unpacked)) : OpenText(unpacked);
    }

    // The last four bytes state the unpacked size, unless the file was cut short.
    private void CheckGzipTrailer(Stream content)
    {
        Span<byte> size = stackalloc byte[sizeof(uint)];
        if (!content.CanSeek || content.Length < size.Length)
        {
            return;
        }

        var position = content.Position;
        content.Seek(-size.Length, SeekOrigin.End);
        content.ReadExactly(size);
        content.Position = position;
        Limits.CheckUnpacked($"{Name} is cut short, or", content.Length, BinaryPrimitives.ReadUInt32LittleEndian(size), options.MostBytes);
    }

    private MemoryStream InMemory(Stream content)
    {
        var copy = new MemoryStream();
        using var limited = new GuardedStream(Name, content, bytes => Limits.CheckSize(Name, bytes, Limits.MostBytesInMemory));
        limited.CopyTo(copy);
        return copy;
    }

    private RowSource OpenZip(Stream content)
    {
        try
        {
            var zip = new ZipArchive(content, ZipArchiveMode.Read);
            var isWorkbook = zip.Entries.Any(entry => entry.FullName.StartsWith("xl/", StringComparison.OrdinalIgnoreCase));
            var most = isWorkbook ? Math.Min(options.MostBytes, Limits.MostBytesInMemory) : options.MostBytes;
            Limits.CheckUnpacked(Name, content.Length, zip.Entries.Sum(entry => Math.Clamp(entry.Length, 0, most + 1)), most);
            CheckSums(zip, most);
            if (isWorkbook)
            {
                content.Position = 0;
                return WorkbookRows.Open(content, options.Sheet, findings);
            }

            findings.Detect("compression", "zip");
            var files = zip.Entries.Where(entry => entry.Length > 0 && !entry.FullName.StartsWith("__MACOSX", StringComparison.Ordinal));
            return files.ToList() is [var only]
                ? OpenText(new GuardedStream(Name, only.Open(), bytes => Limits.CheckSize(Name, bytes, most)))
                : throw new InputException(
                    $"{Name} is a zip file, but neither an xlsx workbook nor one text file. Unpack it, or save as CSV.");
        }
        catch (Exception error) when (error is InvalidDataException or IOException or ArgumentException or NotSupportedException)
        {
            throw new InputException($"Cannot read {Name}: it is damaged or cut short.", error);
        }
    }

    // The framework does not compare an entry with its checksum, and damaged data can unpack to other digits.
    private void CheckSums(ZipArchive zip, long most)
    {
        foreach (var entry in zip.Entries)
        {
            var sum = new Crc32();
            using var content = new GuardedStream(Name, entry.Open(), bytes => Limits.CheckSize(Name, bytes, most));
            sum.Append(content);
            if (sum.GetCurrentHashAsUInt32() != entry.Crc32)
            {
                throw new InvalidDataException($"{entry.FullName} does not match its checksum.");
            }
        }
    }

    private DelimitedRows OpenText(GuardedStream content)
    {
        if (content.Head.Span.StartsWith(OldOfficeMark))
        {
            throw new InputException($"{Name} is an xls workbook, or has a password. Save it as xlsx without one, or as CSV.");
        }

        (var encoding, _isCodePageGuessed) = options.Encoding is { } given ? (given, false) : Encodings.Detect(content.Head);
        var head = encoding.GetString(content.Head.Span).TrimStart('\uFEFF');
        CheckIsTable(head);
        var separator = options.Separator ?? Separators.Detect(head, options.DecimalMark);
        findings.Detect("format", "text");
        findings.Detect("encoding", encoding.WebName);
        findings.Detect("separator", Separators.NameOf(separator));
        var lenient = encoding is UTF8Encoding ? _strayBytes.Utf8 : encoding;
        var text = new StreamReader(content, lenient, detectEncodingFromByteOrderMarks: false, TextBufferBytes);
        return new DelimitedRows(Name, new LineGuard(Name, text), separator);
    }

    private void CheckIsTable(string head)
    {
        if (options.Sheet is not null)
        {
            findings.Warn("it is not a workbook, so --sheet has no effect.");
        }

        string[] markup = ["{", "[{", "[[", "<!", "<?", "<html"];
        if (markup.Any(start => head.AsSpan().TrimStart().StartsWith(start, StringComparison.OrdinalIgnoreCase)))
        {
            throw new InputException($"{Name} holds JSON, XML or a web page, and not a table. Save the data as CSV or xlsx.");
        }

        if (head.Count(letter => char.IsControl(letter) && !char.IsWhiteSpace(letter)) > 4 + (head.Length / 16))
        {
            throw new InputException($"{Name} is not text, gzip, zip or xlsx. If it is text, name its encoding with --encoding.");
        }
    }
}
