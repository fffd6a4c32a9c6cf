using CalGrid.Client.Commands;
using CalGrid.Client.Output;
using CalGrid.Numerics.Models;

namespace CalGrid.Client.Tests.Manual;

/// <summary>
/// Keeps the manual true. The commands in a page's <c>sh</c> blocks run in order on a store of that page's own, and an <c>output</c>
/// block holds what the command before it printed. Commands in <c>text</c> blocks need other processes, so they are only parsed.
/// </summary>
public sealed class ManualTests
{
    private static readonly string[] WrittenKinds = [".csv", ".html"];

    public static TheoryData<string> PagesWithCommands =>
        [.. ManualPage.All.Where(page => Commands(page, "sh").Any()).Select(page => page.Name)];

    [Theory]
    [MemberData(nameof(PagesWithCommands))]
    public async Task EveryCommandOfAPage_Runs_AndPrintsWhatIsShown(string name)
    {
        using var tool = new Tool();
        string Placed(string word) => word.StartsWith("samples/", StringComparison.Ordinal) ? Path.Combine(Repository.Root, word)
            : WrittenKinds.Contains(Path.GetExtension(word)) ? tool.Folder.PathOf(word)
            : word;
        var printed = "";
        foreach (var block in new ManualPage(name).Blocks)
        {
            foreach (var arguments in block.Lines.Select(ManualPage.ArgumentsOf).Where(own => own is not null && block.Language == "sh"))
            {
                var run = await Tool.RunAsync([.. arguments.Select(Placed), "--store", tool.Store]);
                Assert.True(run.ExitCode == 0, $"calgrid {string.Join(' ', arguments)}\n{run.Error}");
                printed = run.Out.ReplaceLineEndings("\n");
            }

            Assert.True(block.Language != "output" || printed.Contains(string.Join('\n', block.Lines)), $"The command printed:\n{printed}");
        }
    }

    [Fact]
    public void EveryCommandThatNeedsOtherProcesses_Parses() =>
        Assert.All(ManualPage.All.SelectMany(page => Commands(page, "text")), arguments =>
            Assert.Empty(CommandList.Build(new Terminal(TextWriter.Null, TextWriter.Null), arguments).Parse(arguments).Errors));

    [Fact]
    public void EveryCommandModelAndSample_IsShownInAnExample()
    {
        var words = ManualPage
            .All.SelectMany(page => Commands(page, "sh").Concat(Commands(page, "text")))
            .SelectMany(arguments => arguments)
            .SelectMany(word => word.Split(',', ':'))
            .ToHashSet();
        var samples = Directory
            .EnumerateFiles(Path.Combine(Repository.Root, "samples"))
            .Select(path => $"samples/{Path.GetFileName(path)}");

        Assert.Empty(
            CommandList
                .Names.Concat(Catalog.Models.Select(model => model.Id))
                .Concat(samples)
                .Except(words)
                .Except(["samples/README.md"]));
    }

    [Fact]
    public void EveryLink_LeadsSomewhere_AndTheReadmeListsEveryPage()
    {
        var broken =
            from page in ManualPage.All
            from link in page.Links
            let parts = link.Split('#')
            let target = parts[0] == "" ? page.FullPath : Path.GetFullPath(parts[0], Path.GetDirectoryName(page.FullPath))
            where !Path.Exists(target) || (parts.Length > 1 && !new ManualPage(target).Anchors.Contains(parts[1]))
            select $"{page.Name}: {link}";

        Assert.Empty(broken);
        Assert.Empty(ManualPage.All.Skip(1).Select(page => page.Name).Except(ManualPage.All.First().Links));
    }

    [Fact]
    public void EveryProgram_IsOneThatATestRuns()
    {
        var tests = File.ReadAllLines(Path.Combine(Repository.Root, "tests", "Client.Tests", "Manual", "LibraryExampleTests.cs"));
        var lines = ManualPage
            .All.SelectMany(page => page.Blocks)
            .Where(block => block.Language == "csharp")
            .SelectMany(block => block.Lines);

        Assert.Empty(lines.Select(line => line.Trim()).Where(line => !line.StartsWith('#')).Except(tests.Select(line => line.Trim())));
    }

    private static IEnumerable<string[]> Commands(ManualPage page, string language) =>
        page
            .Blocks.Where(block => block.Language == language)
            .SelectMany(block => block.Lines)
            .Select(ManualPage.ArgumentsOf)
            .OfType<string[]>();
}
