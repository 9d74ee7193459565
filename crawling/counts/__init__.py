"""What does this file of counts through time hold?"""
