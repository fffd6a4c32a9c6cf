using CalGrid.Numerics;

namespace CalGrid.Client.Files.Sources;

/// <summary>The largest input that is read. They are listed in docs/files.md.</summary>
internal static class Limits
{
    public const long MostBytes = 4_000_000_000;

    /// <summary>A workbook's strings, and a zip file that comes through a pipe, are held in memory.</summary>
    public const long MostBytesInMemory = 1_000_000_000;

    public const int MostLineLength = 1_000_000;
    public const int MostColumns = 16_384;
    public const int MostRows = 50_000_000;

    /// <summary>Rows times the columns that are read.</summary>
    public const long MostCells = 200_000_000;

    // Market data packs to between a third and a fiftieth of its size.
    private const int MostExpansion = 200;
    private const long FreeExpansionBytes = 16_000_000;

    public static void CheckSize(string file, long bytes, long most)
    {
        if (bytes > most)
        {
            throw new InputException($"{file} holds more than {most / 1e6:0.###} MB, which is the limit. Split it.");
        }
    }

    public static void CheckUnpacked(string file, long packed, long unpacked, long most)
    {
        if (unpacked > most)
        {
            throw new InputException($"{file} unpacks to more than {most / 1e6:0.###} MB, which is the limit. Split it.");
        }

        if (unpacked > Math.Max(FreeExpansionBytes, MostExpansion * packed))
        {
            throw new InputException($"{file} unpacks to more than {MostExpansion} times its size, which is the limit.");
        }
    }
}
