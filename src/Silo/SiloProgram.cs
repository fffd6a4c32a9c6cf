using System.CommandLine;
using CalGrid.Numerics.Requests;

namespace CalGrid.Silo;

/// <summary>The silo as a program of its own, for a container. It takes the flags of <c>calgrid silo</c>.</summary>
internal static class SiloProgram
{
    public static Task<int> Main(string[] arguments) => RunAsync(arguments, RequestFormat.Standard);

    public static Task<int> RunAsync(string[] arguments, RequestFormat format) =>
        SiloCommand.AddTo(new RootCommand(SiloCommand.Help), format)
            .Parse(arguments)
            .InvokeAsync(new InvocationConfiguration { ProcessTerminationTimeout = SiloCommand.StopTimeout });
}
