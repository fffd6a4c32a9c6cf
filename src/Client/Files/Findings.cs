namespace CalGrid.Client.Files;

/// <summary>What reading a file has to tell, apart from its data.</summary>
/// <param name="file">The file's name, which begins each message.</param>
internal sealed class Findings(string file)
{
    private readonly OrderedDictionary<string, string> _detected = [];
    private readonly List<string> _notes = [];
    private readonly List<string> _warnings = [];

    public string File => file;

    /// <summary>The file's dialect and the columns that were read, by camelCase topic.</summary>
    public IReadOnlyDictionary<string, string> Detected => _detected;

    /// <summary>Choices that were made by a firm rule.</summary>
    public IReadOnlyList<string> Notes => _notes;

    /// <summary>Guesses, rows that were left out, and doubts about the data.</summary>
    public IReadOnlyList<string> Warnings => _warnings;

    public void Detect(string topic, string value) => _detected[topic] = value;

    public void Note(string message) => _notes.Add($"{file}: {message}");

    public void Warn(string message) => _warnings.Add($"{file}: {message}");
}
