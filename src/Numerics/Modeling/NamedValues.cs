using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Modeling;

/// <summary>Reads settings and parameters that are typed as NAME=VALUE, on a command line or in a query.</summary>
internal static class NamedValues
{
    /// <param name="source">What a message calls the place where they were typed.</param>
    /// <exception cref="InputException">One is not of that form, or a name has two values.</exception>
    public static Dictionary<string, string> Settings(IEnumerable<string> texts, string source)
    {
        var pairs = new Dictionary<string, string>();
        foreach (var text in texts)
        {
            if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } name, { Length: > 0 } value])
            {
                throw new InputException($"{source} takes NAME=VALUE, but was given '{text}'.");
            }

            if (!pairs.TryAdd(name, value) && pairs[name] != value)
            {
                throw new InputException($"{source} gives '{name}' twice, as {pairs[name]} and as {value}.");
            }
        }

        return pairs;
    }

    /// <exception cref="InputException">The same, or a value is no number.</exception>
    public static Dictionary<string, double> Parameters(IEnumerable<string> texts, string source)
    {
        var numbers = new Dictionary<string, double>();
        foreach (var (name, text) in Settings(texts, source))
        {
            var advice = text.Contains(',', StringComparison.Ordinal) ? " A vector or a matrix comes only from a fit." : "";
            numbers[name] = Text.ToNumber(text)
                ?? throw new InputException($"The parameter '{name}' must be a finite number, but is '{text}'.{advice}");
        }

        return numbers;
    }
}
