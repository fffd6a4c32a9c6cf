using System.CommandLine.Parsing;
using System.Text.RegularExpressions;

namespace CalGrid.Client.Tests.Manual;

/// <summary>A fenced block of a page, with its lines joined where a backslash continues them.</summary>
internal sealed record CodeBlock(string Language, string[] Lines);

/// <summary>A page of the manual, or the README.</summary>
internal sealed partial record ManualPage(string Name)
{
    private static readonly string[] Launchers = ["calgrid ", "dotnet run --project src/Client -c Release -- "];

    public static IEnumerable<ManualPage> All =>
        Directory.EnumerateFiles(Path.Combine(Repository.Root, "docs"), "*.md", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(Repository.Root, path).Replace('\\', '/'))
            .Order().Prepend("README.md").Append("samples/README.md").Select(name => new ManualPage(name));

    public string FullPath => Path.Combine(Repository.Root, Name);

    public string Text => File.ReadAllText(FullPath).ReplaceLineEndings("\n");

    public List<CodeBlock> Blocks =>
    [
        .. Fence().Matches(Text).Select(block =>
            new CodeBlock(block.Groups[1].Value, block.Groups[2].Value.Replace("\\\n", " ").TrimEnd().Split('\n'))),
    ];

    /// <summary>The anchors that GitHub gives the headings.</summary>
    public IEnumerable<string> Anchors =>
        Heading().Matches(Text).Select(heading => NotInAnchor().Replace(heading.Groups[1].Value.ToLowerInvariant(), "").Replace(' ', '-'));

    /// <summary>The targets of the links inside the repository.</summary>
    public IEnumerable<string> Links => Link().Matches(Text).Select(link => link.Groups[1].Value).Where(target => !target.Contains("://"));

    /// <summary>The arguments of a line that runs the tool; null for any other.</summary>
    public static string[] ArgumentsOf(string line) =>
        Array.Find(Launchers, launcher => line.StartsWith(launcher, StringComparison.Ordinal)) is { } start
            ? [.. CommandLineParser.SplitCommandLine(line[start.Length..].Split(" #")[0])]
            : null;

    [GeneratedRegex(@"^```(\w*)\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fence();

    [GeneratedRegex("^#+ (.*)$", RegexOptions.Multiline)]
    private static partial Regex Heading();

    [GeneratedRegex(@"[^\w\- ]")]
    private static partial Regex NotInAnchor();

    [GeneratedRegex(@"\]\(([^)\s]+)\)")]
    private static partial Regex Link();
}
