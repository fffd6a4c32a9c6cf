using System.Text.RegularExpressions;
using System.Xml.Linq;
using CalGrid.Numerics.Models;

namespace CalGrid.Numerics.Tests;

/// <summary>Guards the direction of references, between projects and between the folders of Numerics.</summary>
public sealed partial class LayeringTests
{
    private static readonly string[][] Layers =
    [
        ["Serialization", "Simd", "Functions", "Sampling", "Statistics", "LinearAlgebra", "Optimization", "Tables", "Charts", "Computing"],
        ["Market"],
        ["Modeling"],
        ["Pricing", "Estimation", "Simulation"],
        ["Models"],
        ["Analytics"],
        ["Requests"],
    ];

    [Theory]
    [InlineData("Numerics")]
    [InlineData("Grains", "Numerics")]
    [InlineData("Silo", "Grains")]
    [InlineData("Client", "Silo")]
    public void AProject_ReferencesOnlyTheOneBelowIt(string project, params string[] expected) => Assert.Equal(
        expected,
        XDocument.Load(Path.Combine(Repository.Root, "src", project, $"{project}.csproj"))
            .Descendants("ProjectReference")
            .Select(reference => Path.GetFileNameWithoutExtension(reference.Attribute("Include").Value)));

    [Fact]
    public void Numerics_UsesNoOrleansHttpConsoleOrFiles()
    {
        Assert.DoesNotContain(
            typeof(Catalog).Assembly.GetReferencedAssemblies(),
            assembly => assembly.Name.Split('.').Intersect(["Orleans", "Net", "AspNetCore", "Console"]).Any());
        Assert.DoesNotContain(Sources("Numerics"), file => FileAccess().IsMatch(file.Text));
    }

    [Fact]
    public void AFolderOfNumerics_UsesNoFolderAboveIt()
    {
        static int LayerOf(string folder) => Array.FindIndex(Layers, layer => layer.Contains(folder));
        var uses =
            from file in Sources("Numerics")
            let folder = file.Path.Split(Path.DirectorySeparatorChar) is [var first, _, ..] ? first : Layers[0][0]
            from used in FolderUse().Matches(file.Text).Select(match => match.Groups[1].Value)
            where LayerOf(folder) < 0 || LayerOf(used) > LayerOf(folder)
            select $"{file.Path} uses {used}";

        Assert.Empty(uses);
    }

    [Fact]
    public void AFamilyOfModels_UsesNoOther_ButMortgagesUseCurves() => Assert.Empty(
        from file in Sources("Numerics")
        let folders = file.Path.Split(Path.DirectorySeparatorChar)
        where folders is ["Models", _, _, ..]
        from used in FamilyUse().Matches(file.Text).Select(match => match.Groups[1].Value)
        where used != folders[1] && (folders[1], used) != ("Mortgages", "Curves")
        select $"{file.Path} uses {used}");

    [Theory]
    [InlineData("Grains")]
    [InlineData("Silo")]
    [InlineData("Client")]
    public void TheGridAndTheTool_NameNoModel(string project) => Assert.Empty(
        from file in Sources(project)
        where file.Text.Contains("CalGrid.Numerics.Models.") || Catalog.Models.Any(model => file.Text.Contains($"\"{model.Id}\""))
        select file.Path);

    private static IEnumerable<(string Path, string Text)> Sources(string project)
    {
        var root = Path.Combine(Repository.Root, "src", project);
        return Directory
            .EnumerateFiles(root, "*.cs", SearchOption.AllDirectories)
            .Select(path => (Path.GetRelativePath(root, path), File.ReadAllText(path)));
    }

    [GeneratedRegex(@"CalGrid\.Numerics\.(\w+)")]
    private static partial Regex FolderUse();

    [GeneratedRegex(@"CalGrid\.Numerics\.Models\.(\w+)")]
    private static partial Regex FamilyUse();

    [GeneratedRegex(@"\b(File|Directory)\.[A-Z]|\bFileStream\b")]
    private static partial Regex FileAccess();
}
