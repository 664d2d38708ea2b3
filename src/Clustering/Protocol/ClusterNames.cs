namespace SfPlus.Clustering;

/// <summary>The names by which the members of a cluster find each other.</summary>
internal static class ClusterNames
{
    public const string ActorSystem = "sfplus";

    /// <summary>The role of the coordinator's process, and the name of its singleton.</summary>
    public const string Coordinator = "coordinator";

    /// <summary>Where Akka's manager of the singleton puts the actor itself.</summary>
    public const string CoordinatorPath = $"/user/{Coordinator}/singleton";

    /// <summary>The role of a node's process.</summary>
    public const string Node = "node";
}
