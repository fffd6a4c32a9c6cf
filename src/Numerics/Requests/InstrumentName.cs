namespace CalGrid.Numerics.Requests;

/// <summary>The rules for an instrument's name. Names are case-sensitive, and are never used as file paths.</summary>
internal static class InstrumentName
{
    public const int LongestLength = 200;

    public static void CheckAll(IEnumerable<string> names)
    {
        var seen = new HashSet<string>();
        foreach (var name in names)
        {
            if (string.IsNullOrWhiteSpace(name) || name.Length > LongestLength || name.Any(char.IsControl))
            {
                throw new InputException($"An instrument's name must be 1 to {LongestLength} printable characters, but is '{name}'.");
            }

            if (name is "." or ".." || name.Contains("%2F", StringComparison.OrdinalIgnoreCase))
            {
                throw new InputException($"The name '{name}' cannot stand in a URL, where a server would need it. Choose another.");
            }

            if (!seen.Add(name))
            {
                throw new InputException($"The instrument '{name}' is given twice. Rename one of its files, or calibrate them apart.");
            }
        }
    }
}
