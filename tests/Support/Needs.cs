namespace CalGrid.Tests.Support;

/// <summary>Programs that some tests need and the SDK does not bring.</summary>
internal static class Needs
{
    /// <summary>The path of the first of these programs on PATH. Without one the test is skipped; in CI it fails.</summary>
    public static string Program(params string[] names)
    {
        var folders = Environment.GetEnvironmentVariable("PATH")?.Split(Path.PathSeparator) ?? [];
        var path = names.SelectMany(name => folders.Select(folder => Path.Combine(folder, name))).FirstOrDefault(File.Exists);
        var reason = $"This test needs {names[0]}, which is not on PATH.";
        Assert.False(path is null && Environment.GetEnvironmentVariable("CI") == "true", reason);
        if (path is null)
        {
            // At its default verbosity `dotnet test` prints a diagnostic message, but not the reason of a skip.
            TestContext.Current.SendDiagnosticMessage($"{TestContext.Current.Test?.TestDisplayName} is left out. {reason}");
            Assert.Skip(reason);
        }

        return path;
    }
}
