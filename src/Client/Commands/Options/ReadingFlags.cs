using System.CommandLine;
using CalGrid.Client.Files;

namespace CalGrid.Client.Commands;

/// <summary>The options that say what a file does not.</summary>
internal sealed class ReadingFlags
{
    private static readonly string[] OfMarketData = ["column", "timeColumn", "symbolColumn", "kind", "timeZone", "quoteDate", "spot"];

    private readonly Dictionary<string, Option<string?>> _options =
        ReadOptions.Flags.ToDictionary(flag => flag.Name, flag => Flags.Word(flag.Flag, flag.ValueName, flag.Help));

    public IEnumerable<Option> WithSpot => _options.Values;

    /// <summary>For a command that has a --spot of its own, or no use for one.</summary>
    public IEnumerable<Option> ForData => WithSpot.Where(option => option != _options["spot"]);

    public IEnumerable<Option> ForContracts => _options.Where(option => !OfMarketData.Contains(option.Key)).Select(option => option.Value);

    /// <summary>For a file of deals or pools, which has no dates.</summary>
    public IEnumerable<Option> ForRecords => [_options["decimal"], _options["separator"], _options["encoding"], _options["sheet"]];

    public ReadOptions Of(ParseResult parsed) => ReadOptions.None.With(name => parsed.GetValue(_options[name]));

    /// <summary>The name of one of these flags that is on the command line, or null.</summary>
    public string? FirstGiven(ParseResult parsed) => _options.Values.FirstOrDefault(option => parsed.GetResult(option) is not null)?.Name;
}
