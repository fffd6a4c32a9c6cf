namespace CalGrid.Numerics;

/// <summary>Builds the message for a name that is not known, with the nearest known one.</summary>
internal static class Spelling
{
    private const int MostNamesListed = 24;

    public static InputException Unknown(string what, string name, IEnumerable<string> known)
    {
        var names = known.Distinct().ToList();
        var advice = Nearest(name, names) is { } nearest ? $"Did you mean '{nearest}'?" : List(names);
        return new InputException($"Unknown {what} '{name}'. {advice}");
    }

    /// <summary>The known name within a few edits of <paramref name="name"/>, if there is one.</summary>
    public static string? Nearest(string name, IEnumerable<string> known)
    {
        var allowed = Math.Max(2, name.Length / 3);
        return known
            .Select(candidate => (Name: candidate, Distance: EditDistance(name.ToLowerInvariant(), candidate.ToLowerInvariant())))
            .Where(match => match.Distance <= allowed)
            .OrderBy(match => match.Distance)
            .Select(match => match.Name)
            .FirstOrDefault();
    }

    private static string List(List<string> names) => names.Count switch
    {
        0 => "There are none to choose from.",
        <= MostNamesListed => $"Choose from: {string.Join(", ", names)}.",
        _ => $"Choose from: {string.Join(", ", names.Take(MostNamesListed))} and {names.Count - MostNamesListed} more.",
    };

    private static int EditDistance(string source, string target)
    {
        var row = Enumerable.Range(0, target.Length + 1).ToArray();
        foreach (var letter in source)
        {
            var diagonal = row[0]++;
            for (var column = 1; column <= target.Length; column++)
            {
                var substitution = diagonal + (letter == target[column - 1] ? 0 : 1);
                diagonal = row[column];
                row[column] = Math.Min(substitution, Math.Min(row[column], row[column - 1]) + 1);
            }
        }

        return row[^1];
    }
}
